namespace Groundhum.Seismology.Signal;

/// <summary>A run of samples held in memory.</summary>
public sealed record Trace(ChannelId Id, UtcTime Start, double SampleRateHz, double[] Samples) : ISampleRun
{
    public int Count => Samples.Length;

    public SampleQuality Quality { get; init; }

    public Response? Response { get; init; }

    public void CopyTo(int offset, Span<double> destination) =>
        Samples.AsSpan(offset, destination.Length).CopyTo(destination);
}
