namespace Groundhum.Node.Timing;

/// <summary>
/// A straight line through the stamps of evenly spaced data-ready edges. Slow interrupts make some stamps late and
/// none early, so only late ones are trimmed; the usual latency stays in, as it does in the fit to the pulses.
/// </summary>
/// <param name="OffsetSeconds">The line at place 0.</param>
/// <param name="UncertaintySeconds">Three standard errors at its ends.</param>
internal readonly record struct EdgeFit(double OffsetSeconds, double PeriodSeconds, double UncertaintySeconds)
{
    // With fewer edges, one slow interrupt cannot be told from the slope or the offset.
    private const int FewestForSlope = 50;
    private const int FewestToTrim = 5;
    private const double SlowestInterruptSeconds = 1e-3;

    // Stamps this close to the line are never outliers, however steady the others.
    private const double LeastTrimSeconds = 10e-6;

    /// <param name="places">Each edge's conversion, counted from the first of the stretch.</param>
    /// <param name="stamps">In seconds from any origin.</param>
    /// <param name="periodSeconds">As last measured; it is kept if the edges are few.</param>
    public static EdgeFit Of(ReadOnlySpan<int> places, ReadOnlySpan<double> stamps, double periodSeconds)
    {
        var fit = new EdgeFit(stamps[0] - places[0] * periodSeconds, periodSeconds, 0);
        var limit = double.PositiveInfinity;
        if (places.Length >= FewestForSlope)
        {
            fit = fit.Refit(places, stamps, limit, hasSlope: true);
        }

        for (var round = 0; round < 2; round++)
        {
            fit = fit.Refit(places, stamps, fit.TrimLimit(places, stamps), places.Length >= FewestForSlope);
        }

        return places.Length < FewestToTrim ? fit with { UncertaintySeconds = SlowestInterruptSeconds } : fit;
    }

    // The median plus ten times its distance from the lower quartile, in a sample of the residuals.
    private double TrimLimit(ReadOnlySpan<int> places, ReadOnlySpan<double> stamps)
    {
        Span<double> sample = stackalloc double[Math.Min(places.Length, 33)];
        for (var i = 0; i < sample.Length; i++)
        {
            var at = i * places.Length / sample.Length;
            sample[i] = Residual(places[at], stamps[at]);
        }

        sample.Sort();
        var median = sample[(sample.Length - 1) / 2];
        return median + Math.Max(LeastTrimSeconds, 10 * (median - sample[sample.Length / 4]));
    }

    private EdgeFit Refit(ReadOnlySpan<int> places, ReadOnlySpan<double> stamps, double limit, bool hasSlope)
    {
        double n = 0, x = 0, xx = 0, y = 0, xy = 0, yy = 0;
        for (var i = 0; i < places.Length; i++)
        {
            if (Residual(places[i], stamps[i]) is var residual && residual <= limit)
            {
                double place = places[i];
                (n, x, xx) = (n + 1, x + place, xx + place * place);
                (y, xy, yy) = (y + residual, xy + place * residual, yy + residual * residual);
            }
        }

        var covariance = xy - x * y / n;
        var slope = hasSlope ? covariance / (xx - x * x / n) : 0;
        var variance = Math.Max(0, yy - y * y / n - slope * covariance) / Math.Max(1, n - 2);
        return new EdgeFit(OffsetSeconds + (y - slope * x) / n, PeriodSeconds + slope, 6 * Math.Sqrt(variance / n));
    }

    private double Residual(int place, double stamp) => stamp - OffsetSeconds - place * PeriodSeconds;
}
