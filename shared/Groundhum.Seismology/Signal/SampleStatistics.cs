namespace Groundhum.Seismology.Signal;

/// <summary>A segment's first and last sample, and the extremes and sum of those that are finite.</summary>
public readonly record struct SampleStatistics(
    double First,
    double Last,
    double Min,
    double Max,
    double Sum,
    long NotFinite)
{
    public static SampleStatistics Of(Segment segment)
    {
        double? first = null;
        double last = 0,
            min = double.PositiveInfinity,
            max = double.NegativeInfinity,
            sum = 0;
        long notFinite = 0;
        foreach (var trace in segment.Read(8192))
        {
            first ??= trace.Samples[0];
            last = trace.Samples[^1];
            foreach (var sample in trace.Samples)
            {
                if (double.IsFinite(sample))
                {
                    (min, max, sum) = (Math.Min(min, sample), Math.Max(max, sample), sum + sample);
                }
                else
                {
                    notFinite++;
                }
            }
        }

        return new SampleStatistics(first ?? double.NaN, last, min, max, sum, notFinite);
    }
}
