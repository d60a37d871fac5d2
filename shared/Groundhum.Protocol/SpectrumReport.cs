using System.Text.Json.Serialization;
using Groundhum.Seismology.Station;

namespace Groundhum.Protocol;

/// <summary>One channel's power spectral density as JSON.</summary>
public sealed record SpectrumReport(
    string Id,
    string Unit,
    int Windows,
    double? PredominantFrequencyHz,
    IReadOnlyList<SpectrumReport.Point> Curve,
    SpectrumReport.SpectrumSettingsUsed Settings)
{
    public static SpectrumReport From(PowerSpectrum spectrum) =>
        new(
            spectrum.Id.ToString(),
            spectrum.IsGroundVelocity ? "(m/s)^2/Hz" : "counts^2/Hz",
            spectrum.Windows,
            spectrum.PredominantFrequencyHz,
            [
                .. spectrum.Curve.Select(point => new Point(
                    point.FrequencyHz,
                    point.Psd,
                    point.P10,
                    point.P50,
                    point.P90)),
            ],
            new(
                spectrum.Settings.WindowSeconds,
                spectrum.Settings.Smoothing,
                spectrum.Settings.LowHz,
                spectrum.Settings.HighHz));

    public sealed record Point(
        double FrequencyHz,
        double Psd,
        [property: JsonPropertyName("psd_p10")] double P10,
        [property: JsonPropertyName("psd_p50")] double P50,
        [property: JsonPropertyName("psd_p90")] double P90);

    public sealed record SpectrumSettingsUsed(double? WindowS, double Smoothing, double? FminHz, double? FmaxHz);
}
