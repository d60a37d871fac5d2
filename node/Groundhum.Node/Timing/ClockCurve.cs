using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <param name="Seconds">True seconds since the knot that the estimate starts from.</param>
internal readonly record struct Estimate(double Seconds, double UncertaintySeconds, TimeBasis Basis);

/// <summary>True time between and beyond knots, with bounds that follow from the crystal's limits.</summary>
internal static class ClockCurve
{
    // A crystal seen to drift at some mean rate over an outage may well have drifted twice as fast in part of it.
    private const double SeenDriftMargin = 2;

    public static Estimate Beyond(Knot knot, MonotonicTime time, GpsClockSettings settings)
    {
        var elapsed = time.SecondsSince(knot.Time);
        var span = Math.Abs(elapsed);
        var drift = Math.Min(settings.MostDriftPerSecond * span / 2, settings.MostWander);
        return new Estimate(
            elapsed * (1 + knot.Gain),
            knot.UncertaintySeconds + span * (knot.RateUncertainty + drift),
            TimeBasis.Holdover);
    }

    public static Estimate Between(Knot a, Knot b, MonotonicTime time, GpsClockSettings settings)
    {
        var span = b.Time.SecondsSince(a.Time);
        var u = time.SecondsSince(a.Time) / span;
        var v = 1 - u;
        var gained = b.Second - a.Second - span;
        var atEnds = Math.Max(a.UncertaintySeconds, b.UncertaintySeconds);
        if (a.Count == b.Count && b.Tick - a.Tick <= PulseTrain.LongestGapSeconds)
        {
            var sag = settings.MostDriftPerSecond * span * span * u * v / 2;
            return new Estimate(u * (span + gained), atEnds + sag, TimeBasis.Locked);
        }

        // The cubic that meets the offset and the rate at both ends. It is exact for a steady drift.
        var gain = u * u * (3 - 2 * u) * gained + span * u * v * (v * a.Gain - u * b.Gain);
        var fromRates = span * u * v * (v * a.RateUncertainty + u * b.RateUncertainty);

        // The cubic's Peano kernel gives its worst error for any drift within a limit, also one that changes sign.
        var drift = Math.Max(settings.MostDriftPerSecond, SeenDriftMargin * SeenDrift(a, b, span, gained));
        var fromDrift = drift * span * span * 4 * u * u * v * v / ((1 + 2 * u) * (1 + 2 * v));

        // Over hours the rate cannot keep drifting, and the limit on its whole swing is the tighter one.
        var seenWander = Math.Max(Math.Abs(gained / span - a.Gain), Math.Abs(gained / span - b.Gain));
        var fromWander = (2 * settings.MostWander + 3 * seenWander) * span * u * v;
        return new Estimate(u * span + gain, atEnds + fromRates + Math.Min(fromDrift, fromWander), TimeBasis.Bridged);
    }

    // The least drift that explains how far either end's holdover missed the other end, beyond their own errors.
    private static double SeenDrift(Knot a, Knot b, double span, double gained)
    {
        var missed = Math.Max(
            Math.Abs(gained - span * a.Gain) - span * a.RateUncertainty,
            Math.Abs(gained - span * b.Gain) - span * b.RateUncertainty);
        return 2 * (missed - a.UncertaintySeconds - b.UncertaintySeconds) / (span * span);
    }
}
