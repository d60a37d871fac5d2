using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <param name="Tick">True seconds since the first pulse of its <see cref="SecondCount"/>.</param>
internal readonly record struct Pulse(MonotonicTime Time, long Tick);

/// <summary>The fitted time of a pulse, and the crystal's rate there.</summary>
/// <param name="Rate">The share by which the monotonic clock runs fast.</param>
internal readonly record struct Knot(
    MonotonicTime Time, long Tick, SecondCount Count, double Rate, double UncertaintySeconds, double RateUncertainty)
{
    /// <summary>Continuous seconds since 1970, as far as they are known now.</summary>
    public long Second => Tick + Count.Offset;

    /// <summary>What UTC gains on the monotonic clock in each of that clock's seconds.</summary>
    public double Gain => -Rate / (1 + Rate);
}
