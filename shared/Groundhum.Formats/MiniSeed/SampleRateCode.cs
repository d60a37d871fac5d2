namespace Groundhum.Formats.MiniSeed;

/// <summary>A sample rate as the header's factor and multiplier, of which a negative one divides.</summary>
internal static class SampleRateCode
{
    public static double Decode(short factor, short multiplier)
    {
        var numerator = (factor < 0 ? 1.0 : factor) * (multiplier > 0 ? multiplier : 1);
        var denominator = (factor < 0 ? -factor : 1.0) * (multiplier < 0 ? -multiplier : 1);
        return numerator / denominator;
    }

    /// <summary>The nearest fraction that fits, by continued fractions: exact for 100, 0.1 or 800/7.</summary>
    public static (short Factor, short Multiplier) Encode(double rateHz)
    {
        if (rateHz > short.MaxValue || 1 / rateHz > short.MaxValue)
        {
            var whole = Math.Max(rateHz, 1 / rateHz);
            var part = Math.Ceiling(whole / short.MaxValue);
            var sign = rateHz > 1 ? 1 : -1;
            return ((short)(sign * Math.Round(whole / part)), (short)(sign * part));
        }

        (double Top, double Bottom) best = (Math.Floor(rateHz), 1), before = (1, 0);
        for (var rest = rateHz - best.Top; rest > 1e-9;)
        {
            var term = Math.Floor(1 / rest + 1e-9);
            rest = 1 / rest - term;
            var next = (Top: term * best.Top + before.Top, Bottom: term * best.Bottom + before.Bottom);
            if (Math.Max(next.Top, next.Bottom) > short.MaxValue)
            {
                break;
            }

            (before, best) = (best, next);
        }

        return best.Bottom == 1 ? ((short)best.Top, (short)1)
            : best.Top == 1 ? ((short)-best.Bottom, (short)1)
            : ((short)best.Top, (short)-best.Bottom);
    }
}
