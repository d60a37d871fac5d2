using System.Globalization;
using System.Text.Json.Serialization;
using Groundhum.Seismology;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Protocol;

/// <summary>What a node computes from one UTC hour. Curves are columns of four digits, to keep it small.</summary>
/// <param name="Samples">Over all channels. An hour is published again if the archive gains samples in it.</param>
/// <param name="Hv">Null, with <paramref name="NoHvBecause"/>, if there is no usable window.</param>
public sealed record HourReport(
    UtcTime StartUtc,
    long Samples,
    IReadOnlyList<HourLevel> Bands,
    IReadOnlyList<HourReport.Spectrum> Spectra,
    HourReport.Ratio? Hv,
    string? NoHvBecause,
    IReadOnlyList<DataWarning> Warnings)
{
    private static double[] Column(IEnumerable<double> values) =>
    [
        .. values.Select(value =>
            double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
    ];

    /// <param name="PsdP50Db">The median over windows, in decibels above one <paramref name="Unit"/>.</param>
    public sealed record Spectrum(
        string Id,
        string Unit,
        int Windows,
        double? PredominantFrequencyHz,
        double[] FrequencyHz,
        [property: JsonPropertyName("psd_p50_db")] double[] PsdP50Db)
    {
        public static Spectrum From(SpectrumReport report) =>
            new(
                report.Id,
                report.Unit,
                report.Windows,
                report.PredominantFrequencyHz,
                Column(report.Curve.Select(point => point.FrequencyHz)),
                Column(report.Curve.Select(point => 10 * Math.Log10(point.P50))));
    }

    public sealed record Ratio(
        [property: JsonPropertyName("f0_hz")] double? F0Hz,
        [property: JsonPropertyName("f0_sigma_hz")] double? F0SigmaHz,
        double? Amplitude,
        string? NoPeakBecause,
        int Windows,
        int WindowsUsed,
        double[] FrequencyHz,
        double[] Hv,
        double[] SigmaLn)
    {
        public static Ratio From(HvResult result) =>
            new(
                result.Peak?.FrequencyHz,
                result.Peak?.SigmaHz,
                result.Peak?.Amplitude,
                result.NoPeakBecause,
                result.Windows,
                result.WindowsUsed,
                Column(result.Curve.Select(point => point.FrequencyHz)),
                Column(result.Curve.Select(point => point.Hv)),
                Column(result.Curve.Select(point => point.SigmaLn)));
    }
}

/// <summary>An <see cref="HourReport"/> read without its curves.</summary>
public sealed record HourBands(UtcTime StartUtc, long Samples, IReadOnlyList<HourLevel> Bands);
