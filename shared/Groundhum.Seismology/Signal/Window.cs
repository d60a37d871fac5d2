namespace Groundhum.Seismology.Signal;

/// <summary>A stretch of a segment, not yet read.</summary>
public readonly record struct Window(Segment Segment, long First, int Count)
{
    public UtcTime Start => Segment.TimeOf(First);

    public double SampleRateHz => Segment.SampleRateHz;

    public double[] Read()
    {
        var samples = new double[Count];
        Segment.CopyTo(First, samples);
        return samples;
    }
}
