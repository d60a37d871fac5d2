namespace Groundhum.Node.Timing;

/// <summary>
/// A straight line through neighbouring pulses. Medians find the outliers, and least squares fits the rest, so the
/// line lies at the outlier-trimmed mean of the latency, as the fit of the data-ready edges does.
/// </summary>
internal static class PulseFit
{
    // Ordinary latency is skewed, and trimming its tail would move the mean: keep five sigma, and 25 µs at least.
    private const double KeptMedianDeviations = 7.5;
    private const double LeastKeptSeconds = 25e-6;

    // The bound must hold for every one of a month's fits, with noise that is not normal.
    private const double StandardErrors = 5;

    // A few pulses can agree better than their kind does.
    private const double LeastScatterSeconds = 2e-6;

    public static Knot At(
        Pulse pulse, ReadOnlySpan<Pulse> window, SecondCount count, GpsClockSettings settings, out bool isOutlier)
    {
        Span<double> x = stackalloc double[window.Length];
        Span<double> y = stackalloc double[window.Length];
        for (var at = 0; at < window.Length; at++)
        {
            x[at] = window[at].Tick - pulse.Tick;
            y[at] = window[at].Time.SecondsSince(pulse.Time) - x[at];
        }

        var kept = Trim(x, y, out isOutlier);
        var (meanX, meanY) = (0.0, 0.0);
        for (var at = 0; at < kept; at++)
        {
            meanX += x[at] / kept;
            meanY += y[at] / kept;
        }

        var (xx, xy, yy) = (0.0, 0.0, 0.0);
        for (var at = 0; at < kept; at++)
        {
            var (dx, dy) = (x[at] - meanX, y[at] - meanY);
            (xx, xy, yy) = (xx + dx * dx, xy + dx * dy, yy + dy * dy);
        }

        var rate = xy / xx;
        var scatter = Math.Max(LeastScatterSeconds, Math.Sqrt(Math.Max(0, yy - rate * xy) / (kept - 2)));
        var noise = StandardErrors * scatter * Math.Sqrt(1.0 / kept + meanX * meanX / xx);

        // A line misses the bend of a drifting crystal, and its slope is the rate in the middle of the window.
        var bend = settings.MostDriftPerSecond * (meanX * meanX + xx / kept) / 2;
        var lag = settings.MostDriftPerSecond * Math.Abs(meanX);

        // Latency is one-sided, so a board that scatters more is also later on average, by about as much.
        return new Knot(
            pulse.Time.AddSeconds(meanY - rate * meanX),
            pulse.Tick,
            count,
            rate,
            settings.LatencySeconds + scatter + noise + bend,
            StandardErrors * scatter / Math.Sqrt(xx) + lag);
    }

    /// <summary>Moves the points that are not outliers, over half of all, to the front and counts them.</summary>
    private static int Trim(Span<double> x, Span<double> y, out bool isOriginOutlier)
    {
        Span<double> work = stackalloc double[x.Length];
        var half = x.Length / 2;
        for (var at = 0; at + half < x.Length; at++)
        {
            work[at] = (y[at + half] - y[at]) / (x[at + half] - x[at]);
        }

        var slope = Median(work[..(x.Length - half)]);
        for (var at = 0; at < x.Length; at++)
        {
            work[at] = y[at] - slope * x[at];
        }

        var level = Median(work);
        foreach (ref var value in work)
        {
            value = Math.Abs(value - level);
        }

        var limit = Math.Max(LeastKeptSeconds, KeptMedianDeviations * Median(work));
        var kept = 0;
        for (var at = 0; at < x.Length; at++)
        {
            if (Math.Abs(y[at] - slope * x[at] - level) <= limit)
            {
                (x[kept], y[kept]) = (x[at], y[at]);
                kept++;
            }
        }

        isOriginOutlier = Math.Abs(level) > limit;
        return kept;
    }

    private static double Median(Span<double> values)
    {
        values.Sort();
        return values[values.Length / 2];
    }
}
