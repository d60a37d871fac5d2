namespace Groundhum.Node.Hardware.Linux;

/// <summary>CLOCK_MONOTONIC, on which the kernel stamps GPIO edges. A time daemon changes its rate.</summary>
internal sealed unsafe class LinuxClock : IBoardClock
{
    /// <summary>A sleep overshoots by about this much (timer slack and waking), so a shorter wait spins.</summary>
    private const double LongestSpinSeconds = 100e-6;

    /// <summary>Stands for "for ever" without overflowing a count of nanoseconds.</summary>
    private const double LongestWaitSeconds = 1e9;

    public MonotonicTime Now => new(Read(Abi.CLOCK_MONOTONIC));

    public static long Read(int clock)
    {
        Timespec time;
        _ = Libc.GetTime(clock, &time);
        return time.Nanoseconds;
    }

    public static long Deadline(double seconds) =>
        Read(Abi.CLOCK_MONOTONIC) + (seconds > 0 ? (long)Math.Ceiling(Math.Min(seconds, LongestWaitSeconds) * 1e9) : 0);

    public static void SleepUntil(long deadline)
    {
        var time = Timespec.Of(deadline);
        while (Libc.Sleep(Abi.CLOCK_MONOTONIC, Abi.TIMER_ABSTIME, &time, null) == Abi.EINTR)
        {
        }
    }

    public void Wait(double seconds)
    {
        var deadline = Deadline(seconds);
        if (seconds > LongestSpinSeconds)
        {
            SleepUntil(deadline);
        }

        while (Read(Abi.CLOCK_MONOTONIC) < deadline)
        {
        }
    }
}
