using Groundhum.Protocol;
using Groundhum.Seismology.Arrays;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Groundhum.Reports;

/// <summary>The figures of results, as PNG files. Frequency runs along a logarithmic axis in all of them.</summary>
public static class Figures
{
    internal static readonly Color Ink = Color.FromHex("#0b5cad");
    internal static readonly Color Mark = Color.FromHex("#b3470c");

    /// <summary>Without a font on the machine, figures come out with no lettering.</summary>
    public static bool HasFont => SkiaSharp.SKFontManager.Default.FontFamilyCount > 0;

    internal static void Hv(HvReport hv, string path)
    {
        var verdict = hv.F0Hz is { } f0 ? $"f0 = {f0:0.00} Hz" : "no clear peak";
        var x = Logs(hv.Curve.Select(point => point.FrequencyHz));
        using var plot = Start(
            $"{hv.Station}: {verdict} ({hv.WindowsUsed} of {hv.Windows} windows)",
            "H/V, with ±1σ",
            x);
        double[] Curve(int sigmas) =>
            [
                .. hv.Curve.Select(point =>
                    point.Hv * Math.Exp(double.IsFinite(point.SigmaLn) ? sigmas * point.SigmaLn : 0)),
            ];
        Band(plot, x, Curve(-1), Curve(0), Curve(1));
        if (hv.F0Hz is { } peak)
        {
            plot.Add.VerticalLine(Math.Log10(peak), 1.5f, Mark, LinePattern.Dashed);
        }

        plot.Axes.SetLimitsY(0, 1.05 * Math.Min(Curve(1).Max(), 2 * Curve(0).Max()));
        Save(plot, path);
    }

    internal static void Spectrum(SpectrumReport spectrum, string path)
    {
        var x = Logs(spectrum.Curve.Select(point => point.FrequencyHz));
        using var plot = Start($"{spectrum.Id}: median, 10th and 90th percentile", $"PSD (dB re 1 {spectrum.Unit})", x);
        double[] Decibels(Func<SpectrumReport.Point, double> level) =>
            [.. spectrum.Curve.Select(p => 10 * Math.Log10(level(p)))];
        Band(plot, x, Decibels(point => point.P10), Decibels(point => point.P50), Decibels(point => point.P90));
        plot.Axes.AutoScaleY();
        Save(plot, path);
    }

    internal static void Dispersion(SpacReport spac, string path)
    {
        var x = Logs(spac.Dispersion.Select(point => point.FrequencyHz));
        var y = spac.Dispersion.Select(point => point.VelocityMS).ToArray();
        using var plot = Start(
            x.Length > 0 ? "Rayleigh phase velocity, with ±1σ" : "No dispersion curve",
            "Velocity (m/s)",
            x.Length > 0 ? [x[0] - 0.05, x[^1] + 0.05] : [0, 1]);
        if (x.Length > 0)
        {
            plot.Add.ErrorBar(x, y, [.. spac.Dispersion.Select(point => point.SigmaMS)]).Color = Ink;
            plot.Add.ScatterPoints(x, y, Ink).MarkerSize = 7;
            plot.Axes.SetLimitsY(0, 1.15 * y.Max());
        }

        Save(plot, path);
    }

    internal static void Coherency(Coherencies coherencies, string path)
    {
        var x = Logs(coherencies.FrequenciesHz.Take(coherencies.Pairs.Max(pair => pair.Coherency.Count)));
        var (near, far) = (
            coherencies.Pairs.Min(pair => pair.DistanceM),
            coherencies.Pairs.Max(pair => pair.DistanceM));
        using var plot = Start($"Pairs from {near:0.#} m (dark) to {far:0.#} m (light)", "Coherency, real part", x);
        var shades = new ScottPlot.Colormaps.Viridis();
        foreach (var pair in coherencies.Pairs)
        {
            double[] real = [.. pair.Coherency.Select(value => value.Real)];
            plot.Add.ScatterLine(
                x[..real.Length],
                real,
                shades.GetColor(0.9 * (pair.DistanceM - near) / (far - near + 1e-9)));
        }

        plot.Axes.SetLimitsY(-1, 1.05);
        Save(plot, path);
    }

    private static double[] Logs(IEnumerable<double> values) => [.. values.Select(value => Math.Log10(value))];

    private static Plot Start(string title, string yLabel, double[] logHz)
    {
        var plot = new Plot();
        plot.Font.Set(Fonts.GetTypeface("DejaVu Sans", bold: false, italic: false).FamilyName);
        plot.Title(title);
        plot.XLabel("Frequency (Hz)");
        plot.YLabel(yLabel);
        var ticks = new NumericManual();
        for (var decade = -5; decade <= 5; decade++)
        {
            for (var digit = 1; digit < 10; digit++)
            {
                if (digit is 1 or 2 or 5 || logHz[^1] - logHz[0] < 1)
                {
                    ticks.AddMajor(decade + Math.Log10(digit), $"{digit * Math.Pow(10, decade):0.#####}");
                }
                else
                {
                    ticks.AddMinor(decade + Math.Log10(digit));
                }
            }
        }

        plot.Axes.Bottom.TickGenerator = ticks;
        plot.Axes.SetLimitsX(logHz[0], logHz[^1]);
        return plot;
    }

    private static void Band(Plot plot, double[] x, double[] low, double[] middle, double[] high)
    {
        var band = plot.Add.FillY(x, low, high);
        band.FillColor = Ink.WithAlpha(0.18);
        band.LineWidth = 0;
        plot.Add.ScatterLine(x, middle, Ink).LineWidth = 2;
    }

    private static void Save(Plot plot, string path)
    {
        plot.ScaleFactor = 1.5;
        plot.SavePng(path, 1200, 750);
    }
}
