using System.Numerics;
using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Monitoring;

/// <summary>
/// The 24 h cycle of hourly amplitudes. Weather and events multiply an amplitude, so its logarithm is fitted; strength
/// and hour are then those of the fitted day in plain amplitude.
/// </summary>
public static class DailyVariation
{
    /// <summary>Strict, as a station has a dozen bands, and a short record understates its own weather.</summary>
    public const double Significance = 0.001;

    /// <summary>Local hours well inside the working day, and those opposite them.</summary>
    public const double DayFromHour = 10, DayUntilHour = 16, NightFromHour = 22, NightUntilHour = 4;

    // Three for each term of the simplest fit.
    private const int FewestHours = 12;
    private const int FewestHoursInRatio = 3;

    // Across more than a third of the clock, the cycle would be guessed and not measured.
    private const double LongestStepHours = 8.5;

    // In the search for disturbances: with more, the shape could follow an earthquake.
    private const int MostHarmonics = 4;

    // Only on a third day does a peak that returns differ from an event, so before it the day is taken as smooth.
    private const int HoursToLearnShape = 56;

    private const int MostListed = 24;
    private const int ProfilePoints = 96;

    /// <param name="levels">Any hours; those of the channel and band are taken.</param>
    /// <param name="utcOffset">Local time less UTC.</param>
    public static DailyCycle Of(string id, Band band, IEnumerable<HourLevel> levels, TimeSpan utcOffset)
    {
        var all = levels
            .Where(level => level.Id == id && new Band(level.LowHz, level.HighHz) == band)
            .Where(level => level.Rms > 0 && double.IsFinite(level.Rms))
            .DistinctBy(level => level.MiddleUtc)
            .OrderBy(level => level.MiddleUtc)
            .ToList();

        // Counts and ground units cannot be compared.
        var own = all.GroupBy(level => level.Unit).MaxBy(unit => unit.Count())?.ToList() ?? [];
        var cycle = new DailyCycle(id, band.LowHz, band.HighHz, all.Count) { Unit = own.FirstOrDefault()?.Unit };
        if (own.Count == 0)
        {
            return None(cycle, "no hour has ten minutes of usable, well-timed samples");
        }

        var record = new UtcSpan(own[0].MiddleUtc, own[^1].MiddleUtc.AddSeconds(1));
        if (record.Hours().Take(24).Count() is var reach and < 24)
        {
            return None(cycle, $"the record reaches over {reach} h, less than a day");
        }

        var hours = own.ConvertAll(level => new ClockHour(
            (level.MiddleUtc.SecondsSince(record.Start) - record.Seconds / 2) / 3600,
            LocalHour(level.MiddleUtc, utcOffset),
            Math.Log(level.Rms)));
        if (WhyTooFew(hours) is { } cause)
        {
            return None(cycle, cause);
        }

        var calm = Disturbances.Without(hours, hours.Count < HoursToLearnShape ? 1 : HarmonicsAllowed(hours));
        var kept = calm.ToHashSet();
        cycle = cycle with
        {
            HoursUsed = calm.Count,
            DisturbedUtc =
                [.. own.Where((_, at) => !kept.Contains(hours[at])).Select(level => level.MiddleUtc).Take(MostListed)],
        };
        return WhyTooFew(calm) is { } left ? None(cycle, $"without the disturbed hours, {left}") : Fit(cycle, calm);
    }

    /// <summary>The hour of the local day, from 0 to 24.</summary>
    public static double LocalHour(UtcTime time, TimeSpan utcOffset) =>
        (time.ToDateTime() + utcOffset).TimeOfDay.TotalHours;

    private static DailyCycle None(DailyCycle cycle, string cause) =>
        cycle with { NoPeakBecause = cause, NoRatioBecause = cause };

    private static string? WhyTooFew(List<ClockHour> hours) =>
        hours.Count < FewestHours ? $"only {hours.Count} hours have data, and {FewestHours} are needed"
        : ClockHour.LongestStep(hours) is var step and > LongestStepHours
            ? $"the hours do not cover the clock: {step - 1:0} in a row are missing on every day"
        : null;

    // A harmonic needs a point in each half of its period, and its two terms need three hours each.
    private static int HarmonicsAllowed(List<ClockHour> hours) =>
        Math.Clamp(Math.Min((int)(12.5 / ClockHour.LongestStep(hours)), hours.Count / 6), 1, MostHarmonics);

    private static DailyCycle Fit(DailyCycle cycle, List<ClockHour> hours)
    {
        var fit = new HarmonicFit(hours);
        var (mean, harmonic) = Profile(fit.Coefficients);
        var direction = Complex.FromPolarCoordinates(1, harmonic.Phase);
        var along = fit.SigmaOf(moved => (Profile(moved).Harmonic / direction).Real);
        var across = fit.SigmaOf(moved => (Profile(moved).Harmonic / direction).Imaginary);

        // Noise adds its variance to the square of any amplitude.
        var strength = Math.Sqrt(Math.Max(0, Math.Pow(harmonic.Magnitude, 2) - along * along - across * across));
        cycle = cycle with { Strength = strength, StrengthSigma = along, MeanRms = mean, PValue = fit.PValue };
        cycle = fit.PValue < Significance
            ? cycle with
            {
                PeakHourLocal = (24 * harmonic.Phase / Math.Tau + 24) % 24,
                PeakHourSigmaH = 24 * across / harmonic.Magnitude / Math.Tau,
            }
            : cycle with { NoPeakBecause = $"no significant daily cycle (p = {fit.PValue:0.###})" };

        var (day, night) = (hours.Count(IsDay), hours.Count(IsNight));
        if (Math.Min(day, night) < FewestHoursInRatio)
        {
            var cause = $"{day} hours by day and {night} by night; each needs {FewestHoursInRatio}";
            return cycle with { NoRatioBecause = cause };
        }

        var ratio = fit.Contrast([.. hours.Select(hour => IsDay(hour) ? 1.0 / day : IsNight(hour) ? -1.0 / night : 0)]);
        return cycle with { DayNightRatio = Math.Exp(ratio.Value), DayNightSigmaLn = ratio.Sigma };
    }

    private static bool IsDay(ClockHour hour) => hour.Local is >= DayFromHour and < DayUntilHour;

    private static bool IsNight(ClockHour hour) => hour.Local is >= NightFromHour or < NightUntilHour;

    /// <summary>The mean of the fitted day, and its 24 h harmonic over that mean.</summary>
    private static (double Mean, Complex Harmonic) Profile(double[] coefficients)
    {
        var (sum, harmonic) = (0.0, Complex.Zero);
        for (var point = 0; point < ProfilePoints; point++)
        {
            var amplitude = Math.Exp(Shape(coefficients, 24.0 * point / ProfilePoints));
            sum += amplitude;
            harmonic += Complex.FromPolarCoordinates(amplitude, Math.Tau * point / ProfilePoints);
        }

        return (sum / ProfilePoints, 2 * harmonic / sum);
    }

    private static double Shape(double[] coefficients, double localHour) =>
        new ClockHour(0, localHour, 0)
            .Row((coefficients.Length - ClockHour.Cosine) / 2)
            .Zip(coefficients, (term, coefficient) => term * coefficient)
            .Sum();
}
