using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <summary>The two polls between which a sentence's first byte came.</summary>
internal readonly record struct Arrival(MonotonicTime NotBefore, MonotonicTime NotAfter)
{
    // Sentences start 0.05 to 0.9 s after their pulse. These leave room for a poll, and none for a neighbouring pulse.
    private const double EarliestSeconds = 0.03;
    private const double LatestSeconds = 0.98;

    public double WidthSeconds => NotAfter.SecondsSince(NotBefore);

    /// <summary>Whether it surely came in the second that this pulse began.</summary>
    public bool Follows(MonotonicTime pulse) =>
        NotBefore >= pulse && NotAfter.SecondsSince(pulse) is >= EarliestSeconds and <= LatestSeconds;
}
