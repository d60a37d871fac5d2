namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// The wall clock less the monotonic one. A time daemon slews both alike, so this changes only when the wall clock
/// is stepped, as it is when set and at a leap second.
/// </summary>
/// <param name="MeasuredAt">On the monotonic clock, in nanoseconds.</param>
internal readonly record struct WallOffset(long Nanoseconds, long ErrorNanoseconds, long MeasuredAt)
{
    /// <summary>An interrupt spoils one reading, seldom two in a row; all of these take about a microsecond.</summary>
    private const int Readings = 8;

    /// <summary>Reads the wall clock between two readings of the monotonic one, and keeps the tightest try.</summary>
    public static WallOffset Measure()
    {
        var best = new WallOffset(0, long.MaxValue, 0);
        for (var reading = 0; reading < Readings; reading++)
        {
            var before = LinuxClock.Read(Abi.CLOCK_MONOTONIC);
            var wall = LinuxClock.Read(Abi.CLOCK_REALTIME);
            var half = (LinuxClock.Read(Abi.CLOCK_MONOTONIC) - before) / 2;
            if (half + 1 < best.ErrorNanoseconds)
            {
                best = new WallOffset(wall - before - half, half + 1, before);
            }
        }

        return best;
    }

    public bool AgreesWith(WallOffset other) =>
        Math.Abs(Nanoseconds - other.Nanoseconds) <= ErrorNanoseconds + other.ErrorNanoseconds;
}
