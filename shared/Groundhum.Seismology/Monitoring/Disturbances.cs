namespace Groundhum.Seismology.Monitoring;

/// <summary>
/// Finds the hours of an earthquake or another passing event, as those far from a least-trimmed-squares fit of the
/// trend and the cycle, which up to a quarter of the hours cannot pull.
/// </summary>
internal static class Disturbances
{
    private const double KeptFraction = 0.75;

    // The RMS of the central three quarters of a normal distribution, in standard deviations.
    private const double TrimmedRms = 0.607;

    // An event stands this far out. It begins above the second limit, and its coda lasts until the fit is met again.
    private const double EventSigmas = 3.5;
    private const double OnsetSigmas = 1.5;

    // However steady the rest, a smaller rise is taken as part of the day's shape.
    private const double LeastRise = 1.5;

    // A weekend is several times quieter than a working day, and belongs to the site; a loose cable does not.
    private const double LeastFall = 10;

    // A coda is followed across two missing hours.
    private const double CodaStepHours = 3.5;

    private const int TrimmingSteps = 10;

    /// <summary>The hours that are left, in order.</summary>
    public static List<ClockHour> Without(IReadOnlyList<ClockHour> hours, int harmonics)
    {
        var rows = hours.Select(hour => hour.Row(harmonics)).ToList();
        var (kept, terms) = ((int)Math.Ceiling(KeptFraction * rows.Count), rows[0].Length - 1);
        List<double[]>[] starts = [rows, [.. rows.OrderBy(row => row[^1]).Take(kept)]];
        var fit = starts.Select(start => Trimmed(rows, start, kept)).MinBy(found => found.SumOfSquares)!;
        var isOut = Mark(hours, rows, fit, Math.Sqrt(fit.SumOfSquares / (kept - terms)) / TrimmedRms);

        // Trimming flatters a short record, so the hours are judged again by all that passed.
        var passed = rows.Where((_, at) => !isOut[at]).ToList();
        if (passed.Count > terms)
        {
            fit = LeastSquares.Of(passed);
            isOut = Mark(hours, rows, fit, Math.Sqrt(fit.SumOfSquares / (passed.Count - terms)));
        }

        return [.. hours.Where((_, at) => !isOut[at])];
    }

    private static LeastSquares Trimmed(List<double[]> rows, List<double[]> start, int kept)
    {
        var fit = LeastSquares.Of(start);
        for (var step = 0; step < TrimmingSteps; step++)
        {
            fit = LeastSquares.Of([.. rows.OrderBy(row => Math.Abs(fit.Residual(row))).Take(kept)]);
        }

        return fit;
    }

    // A rise that most days have at the same hour, such as a rush hour, is no event.
    private static List<double> LessWhatRecurs(IReadOnlyList<ClockHour> hours, List<double> residuals)
    {
        var usual = hours.Zip(residuals).GroupBy(pair => (int)pair.First.Local, pair => pair.Second).ToDictionary(
            same => same.Key,
            same => same.Count() < 2 ? 0 : Math.Max(0, same.Order().ElementAt((same.Count() - 1) / 2)));
        return [.. hours.Zip(residuals, (hour, residual) => residual - usual[(int)hour.Local])];
    }

    private static bool[] Mark(IReadOnlyList<ClockHour> hours, List<double[]> rows, LeastSquares fit, double sigma)
    {
        var residuals = LessWhatRecurs(hours, rows.ConvertAll(fit.Residual));
        var isOut = new bool[rows.Count];
        for (var at = 0; at < rows.Count; at++)
        {
            isOut[at] |= -residuals[at] > Math.Max(EventSigmas * sigma, Math.Log(LeastFall));
            if (residuals[at] > Math.Max(EventSigmas * sigma, Math.Log(LeastRise)))
            {
                isOut[at] = true;
                Spread(at, -1, OnsetSigmas * sigma);
                Spread(at, +1, 0);
            }
        }

        return isOut;

        void Spread(int from, int step, double limit)
        {
            for (var at = from + step; at >= 0 && at < rows.Count && residuals[at] > limit; at += step)
            {
                if (isOut[at] || Math.Abs(hours[at].Elapsed - hours[at - step].Elapsed) > CodaStepHours)
                {
                    return;
                }

                isOut[at] = true;
            }
        }
    }
}
