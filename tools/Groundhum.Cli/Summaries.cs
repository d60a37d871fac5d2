using Groundhum.Protocol;
using Groundhum.Reports;

namespace Groundhum.Cli;

/// <summary>Results in a few lines, for people.</summary>
internal static class Summaries
{
    private const int MostRows = 12;

    public static IEnumerable<string> Of(HvReport hv)
    {
        if (hv.Curve.Count == 0)
        {
            return [$"{hv.NoPeakBecause}"];
        }

        var used = $"{hv.WindowsUsed} of {hv.Windows} windows of {hv.Settings.WindowS:0.##} s used";
        if (hv is not { F0Hz: { } f0, Sesame: { } sesame })
        {
            return [$"{hv.Station}: no clear peak, because {hv.NoPeakBecause}", $"  {used}"];
        }

        var failed = sesame
            .Reliability.Concat(sesame.Clarity)
            .Where(test => !test.Passed)
            .Select(test => test.Name)
            .ToList();
        return
        [
            $"{hv.Station}: f0 = {f0:0.00#}{PlusMinus(hv.F0SigmaHz)} Hz, amplitude {hv.Amplitude:0.0#}",
            $"  {used}; SESAME: {(sesame.Reliable ? "" : "not ")}reliable, {(sesame.Clear ? "" : "not ")}clear"
                + (failed.Count > 0 ? $" (fails {string.Join(", ", failed)})" : ""),
        ];
    }

    public static IEnumerable<string> Of(SpacReport spac)
    {
        if (spac.Array is { } array)
        {
            yield return $"{spac.Stations.Count(station => station.WindowsUsed > 0)} stations, {array.Pairs} pair(s) from "
                + $"{array.ShortestSpacingM:0.#} to {array.ApertureM:0.#} m, {array.Windows} windows of {spac.Settings.WindowS:0.##} s";
        }

        var points = spac.Dispersion;
        if (points.Count == 0)
        {
            yield return $"No dispersion curve, because {spac.NoCurveBecause}";
            yield break;
        }

        var shown = Math.Min(points.Count, MostRows);
        yield return $"Rayleigh phase velocity from {points[0].FrequencyHz:0.0#} to {points[^1].FrequencyHz:0.0#} Hz "
            + $"({shown} of {points.Count} points shown):";
        var rows = Enumerable
            .Range(0, shown)
            .Select(row => points[row * (points.Count - 1) / Math.Max(1, shown - 1)])
            .Select(p =>
                new[]
                {
                    $"{p.FrequencyHz:0.00}",
                    $"{p.VelocityMS:0} ± {p.SigmaMS:0.0}",
                    $"{p.VelocityMS / p.FrequencyHz:0.0}",
                });
        foreach (var line in Output.Table(["Hz", "m/s", "wavelength (m)"], rows))
        {
            yield return $"  {line}";
        }
    }

    public static IEnumerable<string> Of(SurveyReport survey) =>
        Of((SpacReport)survey)
            .Prepend(
                survey.F0Hz is { } f0
                    ? $"Site resonance: f0 = {f0:0.00#}{PlusMinus(survey.F0SigmaHz)} Hz"
                    : $"Site resonance: no clear peak, because {survey.NoPeakBecause}");

    private static string PlusMinus(double? sigma) =>
        sigma is { } value && double.IsFinite(value) ? $" ± {value:0.00#}" : "";
}
