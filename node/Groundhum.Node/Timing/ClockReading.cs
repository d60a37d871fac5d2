using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Timing;

/// <summary>What a moment's time rests on, from best to worst.</summary>
public enum TimeBasis
{
    /// <summary>Pulses on both sides, close by.</summary>
    Locked,

    /// <summary>An outage, timed after the fact from the pulses before and after it.</summary>
    Bridged,

    /// <summary>Pulses on one side only: before the first fix, or in an outage that has not ended.</summary>
    Holdover,

    /// <summary>Sentences but no pulses.</summary>
    Sentences,
}

/// <summary>The UTC of a moment on the monotonic clock.</summary>
/// <param name="Continuous">UTC as it would read had no leap second passed since the clock was made.</param>
/// <param name="LeapSeconds">Those inserted since then, counting one from its own start, 23:59:60.0.</param>
/// <param name="UncertaintySeconds">A bound on the error, apart from whole seconds.</param>
/// <param name="IsSecondSure">False while the receiver may still be whole seconds off.</param>
public readonly record struct ClockReading(
    UtcTime Continuous, int LeapSeconds, double UncertaintySeconds, TimeBasis Basis, bool IsSecondSure)
{
    public UtcTime Utc => Continuous.AddSeconds(-LeapSeconds);
}
