using Groundhum.Seismology.Monitoring;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Groundhum.Reports;

/// <summary>A channel's hourly amplitudes against the local hour, a panel for each band.</summary>
internal static class DailyFigure
{
    private const int PanelPixels = 300;

    // The axis ends at this many times the mean, so that an earthquake does not flatten the rest.
    private const double HighestOverMean = 4;

    public static void Draw(
        IReadOnlyList<DailyCycle> bands, IReadOnlyList<HourLevel> levels, double utcOffsetH, string path)
    {
        var panels = new Multiplot();
        panels.AddPlots(bands.Count);
        foreach (var (at, band) in bands.Index())
        {
            var own = levels.Where(level =>
                (level.Id, level.LowHz, level.HighHz, level.Unit) == (band.Id, band.LowHz, band.HighHz, band.Unit));
            Panel(panels.GetPlot(at), band, [.. own], utcOffsetH);
        }

        panels.SavePng(path, 1000, PanelPixels * bands.Count);
    }

    private static void Panel(Plot plot, DailyCycle band, List<HourLevel> levels, double utcOffsetH)
    {
        var mean = band.MeanRms ?? levels.Select(level => level.Rms).Order().ElementAt(levels.Count / 2);
        var top = Math.Clamp(levels.Max(level => level.Rms) / mean, 2, HighestOverMean);
        var verdict = band.PeakHourLocal is { } hour
            ? $"strength {band.Strength:0.00} ± {band.StrengthSigma:0.00}, peak at {TimeSpan.FromHours(hour):hh\\:mm}"
            : band.NoPeakBecause;
        plot.Font.Set(Fonts.GetTypeface("DejaVu Sans", bold: false, italic: false).FamilyName);
        plot.Title($"{band.Id}, {new Band(band.LowHz, band.HighHz)}: {verdict}", 14);
        plot.XLabel($"Local hour (UTC{utcOffsetH:+0.##;-0.##;+0}); × disturbed, ▲ above the axis", 13);
        plot.YLabel($"RMS over {mean:G3} {band.Unit}", 13);
        plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(3);
        foreach (var level in levels)
        {
            var isDisturbed = band.DisturbedUtc.Contains(level.MiddleUtc);
            plot.Add.Marker(
                DailyVariation.LocalHour(level.MiddleUtc, TimeSpan.FromHours(utcOffsetH)),
                Math.Min(top, level.Rms / mean),
                level.Rms / mean > top ? MarkerShape.FilledTriangleUp
                : isDisturbed ? MarkerShape.Eks
                : MarkerShape.FilledCircle,
                8,
                isDisturbed ? Figures.Mark : Figures.Ink.WithAlpha(0.6));
        }

        if (band is { PeakHourLocal: { } peak, Strength: { } strength })
        {
            double[] x = [.. Enumerable.Range(0, 97).Select(quarter => quarter / 4.0)];
            var y = Array.ConvertAll(x, local => 1 + strength * Math.Cos(Math.Tau * (local - peak) / 24));
            plot.Add.ScatterLine(x, y, Figures.Ink).LineWidth = 2;
            plot.Add.VerticalLine(peak, 1.5f, Figures.Mark, LinePattern.Dashed);
        }

        plot.Axes.SetLimits(0, 24, 0, 1.05 * top);
    }
}
