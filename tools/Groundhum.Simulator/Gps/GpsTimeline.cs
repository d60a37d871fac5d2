using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Gps;

/// <summary>An emulated receiver's state at each epoch. Epoch 0 is the whole second at or before the origin.</summary>
internal sealed class GpsTimeline(UtcTime origin, GpsReceiverSettings settings)
{
    // What a clock that ran on a battery since the last fix may be off by.
    private const int UnfixedErrorSeconds = -7;

    private readonly GpsOutage[] outages = [.. settings.Outages];
    private readonly long firstSecond = origin.Nanoseconds / UtcTime.NanosecondsPerSecond;
    private readonly double fraction = origin.Nanoseconds % UtcTime.NanosecondsPerSecond / 1e9;

    private readonly long leapSecond = settings.LeapSecondBefore is { } day
        ? UtcTime.StartOf(day).Nanoseconds / UtcTime.NanosecondsPerSecond
        : long.MaxValue;

    public double SecondsAt(long epoch) => epoch - fraction;

    public long EpochAt(double seconds) => (long)Math.Floor(seconds + fraction);

    public bool IsBeforeFix(long epoch) => SecondsAt(epoch) < settings.FirstFixSeconds;

    public GpsOutage? OutageAt(long epoch, double graceSeconds = 0)
    {
        foreach (var outage in outages)
        {
            if (SecondsAt(epoch) >= outage.StartSeconds + graceSeconds && SecondsAt(epoch) < outage.EndSeconds)
            {
                return outage;
            }
        }

        return null;
    }

    public bool ClaimsFix(long epoch) => !IsBeforeFix(epoch) && OutageAt(epoch, settings.LossReportSeconds) is null;

    public int SecondsOff(long epoch)
    {
        var seconds = SecondsAt(epoch);
        foreach (var outage in outages)
        {
            if (seconds >= outage.StartSeconds + settings.LossReportSeconds && seconds < outage.SecondsOffUntil)
            {
                return outage.SecondsOff;
            }
        }

        return seconds < settings.SecondsOffUntil ? settings.SecondsOff : 0;
    }

    /// <summary>What the receiver calls an epoch, in seconds since 1970; 23:59:60 is 23:59:59 with a mark.</summary>
    public (long Second, bool IsSixty) Name(long epoch)
    {
        var second = firstSecond + epoch;
        var error = SecondsOff(epoch) + (IsBeforeFix(epoch) ? UnfixedErrorSeconds : 0);
        if (error != 0 || second < leapSecond)
        {
            return (second + error, false);
        }

        return second > leapSecond ? (second - 1, false) : settings.LeapStyle switch
        {
            LeapStyle.RepeatsMidnight => (second, false),
            var style => (second - 1, style == LeapStyle.Second60),
        };
    }

    /// <summary>A number from 0 to 1 that depends only on the seed, the epoch and its use (SplitMix64).</summary>
    public double Chance(long epoch, int use)
    {
        var bits = (((ulong)(uint)settings.Seed << 32) + (ulong)(epoch * 8 + use)) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((bits ^ (bits >> 31)) >> 11) / (double)(1L << 53);
    }
}
