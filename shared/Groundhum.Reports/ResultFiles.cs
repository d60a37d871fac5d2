using Groundhum.Formats.Tables;
using Groundhum.Protocol;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Monitoring;

namespace Groundhum.Reports;

/// <summary>Writes results into a folder as CSV tables and PNG figures.</summary>
public sealed class ResultFiles(string folder)
{
    private readonly List<string> written = [];

    public IReadOnlyList<string> Written => written;

    public void Write(IReadOnlyList<HvReport> stations)
    {
        Table(
            "f0",
            [
                "station",
                "f0_hz",
                "f0_sigma_hz",
                "amplitude",
                "windows",
                "windows_used",
                "reliable",
                "clear",
                "no_peak_because",
            ],
            stations.Select(hv =>
                new object?[]
                {
                    hv.Station,
                    hv.F0Hz,
                    hv.F0SigmaHz,
                    hv.Amplitude,
                    hv.Windows,
                    hv.WindowsUsed,
                    hv.Sesame?.Reliable,
                    hv.Sesame?.Clear,
                    hv.NoPeakBecause,
                }));
        foreach (var hv in stations.Where(hv => hv.Curve.Count > 0))
        {
            var name = stations.Count == 1 ? "hv" : $"hv-{hv.Station}";
            Table(
                name,
                ["frequency_hz", "hv", "sigma_ln"],
                hv.Curve.Select(p => new object?[] { p.FrequencyHz, p.Hv, p.SigmaLn }));
            Figures.Hv(hv, PathOf(name, "png"));
        }
    }

    public void Write(SpectrumReport spectrum)
    {
        Table(
            $"spectrum-{spectrum.Id}",
            ["frequency_hz", "psd", "psd_p10", "psd_p50", "psd_p90"],
            spectrum.Curve.Select(p => new object?[] { p.FrequencyHz, p.Psd, p.P10, p.P50, p.P90 }));
        Figures.Spectrum(spectrum, PathOf($"spectrum-{spectrum.Id}", "png"));
    }

    public void Write(SpacReport spac)
    {
        Table(
            "dispersion",
            ["frequency_hz", "velocity_m_s", "sigma_m_s"],
            spac.Dispersion.Select(p => new object?[] { p.FrequencyHz, p.VelocityMS, p.SigmaMS }));
        Figures.Dispersion(spac, PathOf("dispersion", "png"));
    }

    public void Write(Coherencies coherencies)
    {
        Table(
            "coherency",
            ["a", "b", "distance_m", "frequency_hz", "real", "imaginary"],
            coherencies.Pairs.SelectMany(pair =>
                pair.Coherency.Zip(coherencies.FrequenciesHz, (value, hz) =>
                    new object?[] { pair.A.Station, pair.B.Station, pair.DistanceM, hz, value.Real, value.Imaginary }))
        );
        Figures.Coherency(coherencies, PathOf("coherency", "png"));
    }

    public void Write(DailyReport daily, IReadOnlyList<HourLevel> levels)
    {
        Table(
            "daily",
            [
                "id", "low_hz", "high_hz", "strength", "strength_sigma", "peak_hour_local", "peak_hour_sigma_h",
                "day_night_ratio", "day_night_sigma_ln", "p_value", "hours", "hours_used", "no_peak_because",
            ],
            daily.Bands.Select(b => new object?[]
            {
                b.Id, b.LowHz, b.HighHz, b.Strength, b.StrengthSigma, b.PeakHourLocal, b.PeakHourSigmaH,
                b.DayNightRatio, b.DayNightSigmaLn, b.PValue, b.Hours, b.HoursUsed, b.NoPeakBecause,
            }));
        Table(
            "hours",
            ["id", "low_hz", "high_hz", "middle_utc", "rms", "unit", "duration_s"],
            levels.Select(h => new object?[] { h.Id, h.LowHz, h.HighHz, h.MiddleUtc, h.Rms, h.Unit, h.DurationS }));
        foreach (var channel in daily.Bands.Where(band => band.Hours > 0).GroupBy(band => band.Id))
        {
            DailyFigure.Draw([.. channel], levels, daily.Settings.UtcOffsetH, PathOf($"daily-{channel.Key}", "png"));
        }
    }

    public void Table(string name, string[] header, IEnumerable<object?[]> rows) =>
        CsvFile.Write(PathOf(name, "csv"), header, rows);

    // Station codes come from users' files, and must not steer the path.
    private string PathOf(string name, string suffix)
    {
        Directory.CreateDirectory(folder);
        var safe = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' ? c : '_'));
        var path = Path.Combine(folder, $"{safe}.{suffix}");
        for (var twin = 2; written.Contains(path); twin++)
        {
            path = Path.Combine(folder, $"{safe}-{twin}.{suffix}");
        }

        written.Add(path);
        return path;
    }
}
