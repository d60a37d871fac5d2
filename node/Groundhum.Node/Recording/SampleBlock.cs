using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>Evenly spaced counts of one channel, already timed: what a node records.</summary>
public sealed record SampleBlock(
    ChannelId Id,
    UtcTime Start,
    double SampleRateHz,
    int[] Counts,
    SampleQuality Quality = default)
{
    /// <summary>If samples are missing just before these, why.</summary>
    public string? GapCause { get; init; }

    /// <summary>One sample interval past the last sample.</summary>
    public UtcTime End => Start.AddSeconds(Counts.Length / SampleRateHz);

    /// <summary>The samples in a span, its ends taken to the nearest sample; null if there are none.</summary>
    public SampleBlock? Within(UtcSpan span)
    {
        var (from, to) = (IndexOf(span.Start), IndexOf(span.End));
        return to <= from ? null
            : to - from == Counts.Length ? this
            : this with { Start = Start.AddSeconds(from / SampleRateHz), Counts = Counts[from..to] };
    }

    private int IndexOf(UtcTime time) =>
        (int)Math.Clamp(Math.Floor(time.SecondsSince(Start) * SampleRateHz + 0.5 + 1e-6), 0, Counts.Length);
}
