namespace Groundhum.Seismology.Signal;

/// <summary>What a recorder says of its own samples. The default says nothing.</summary>
/// <param name="TimingPercent">Its grade of their timing, from 0 to 100.</param>
/// <param name="IsClockLocked">Its clock was following GPS.</param>
/// <param name="IsTimeDoubtful">The time is not good enough to compare stations.</param>
/// <param name="HasLeapSecond">They lie in an inserted second, and carry the times of the second before.</param>
public readonly record struct SampleQuality(
    int? TimingPercent = null,
    bool IsClockLocked = false,
    bool IsTimeDoubtful = false,
    bool IsClipped = false,
    bool HasLeapSecond = false)
{
    /// <summary>Groundhum's grade: 100 within 10 µs, and 20 less for each factor of ten, rounded down.</summary>
    public static int Grade(double uncertaintySeconds) =>
        (int)Math.Clamp(Math.Floor(100 - 20 * Math.Log10(uncertaintySeconds / 10e-6)), 0, 100);

    /// <summary>The bound on the timing error that a grade above 0 from a Groundhum node stands for.</summary>
    public static double UncertaintyOf(int grade) => 10e-6 * Math.Pow(10, (100 - grade) / 20.0);

    /// <summary>What can be said of these samples and others together.</summary>
    public SampleQuality Worst(SampleQuality other) =>
        new(
            TimingPercent is { } mine && other.TimingPercent is { } theirs
                ? Math.Min(mine, theirs)
                : TimingPercent ?? other.TimingPercent,
            IsClockLocked && other.IsClockLocked,
            IsTimeDoubtful || other.IsTimeDoubtful,
            IsClipped || other.IsClipped,
            HasLeapSecond || other.HasLeapSecond);
}
