using System.Text.Json.Serialization;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Station;

namespace Groundhum.Reports;

/// <summary>A SPAC result as JSON: the same from the gateway and the command line.</summary>
public record SpacReport(
    IReadOnlyList<SpacReport.Point> Dispersion,
    string? NoCurveBecause,
    SpacReport.ArrayLimits? Array,
    IReadOnlyList<SpacReport.StationRow> Stations,
    SpacReport.UsedSettings Settings,
    IReadOnlyList<DataWarning> Warnings)
{
    /// <param name="earlier">Warnings from reading the data.</param>
    public static SpacReport From(SpacResult result, IEnumerable<DataWarning> earlier) =>
        new(
            [.. result.Dispersion.Select(point => new Point(point.FrequencyHz, point.VelocityMS, point.SigmaMS))],
            result.NoCurveBecause,
            new ArrayLimits(
                result.Coherencies.Pairs.Count,
                result.Coherencies.Windows,
                result.Resolution.ShortestSpacingM,
                result.Resolution.ApertureM,
                result.Resolution.ShortestWavelengthM,
                result.Resolution.LongestWavelengthM),
            [
                .. result.Stations.Select(use => new StationRow(
                    use.Placement.Station,
                    use.Placement.EastM,
                    use.Placement.NorthM,
                    use.Windows,
                    use.WindowsUsed,
                    use.LeftOutBecause)),
            ],
            UsedSettings.From(result.Settings),
            [.. earlier, .. result.Warnings]);

    /// <summary>The report of an array that has no usable pair yet.</summary>
    public static SpacReport None(string because, SpacSettings settings) =>
        new([], because, null, [], UsedSettings.From(settings), []);

    public sealed record Point(
        double FrequencyHz,
        [property: JsonPropertyName("velocity_m_s")] double VelocityMS,
        [property: JsonPropertyName("sigma_m_s")] double SigmaMS);

    public sealed record ArrayLimits(
        int Pairs,
        int Windows,
        double ShortestSpacingM,
        double ApertureM,
        double ShortestWavelengthM,
        double LongestWavelengthM);

    public sealed record StationRow(
        string Station,
        [property: JsonPropertyName("x_m")] double EastM,
        [property: JsonPropertyName("y_m")] double NorthM,
        int Windows,
        int WindowsUsed,
        string? LeftOutBecause);

    public sealed record UsedSettings(
        SpacMethod Method,
        double? WindowS,
        Rejection Reject,
        double? FminHz,
        double? FmaxHz,
        double MaxSigmaPercent,
        bool UseDoubtfulTime)
    {
        internal static UsedSettings From(SpacSettings settings) =>
            new(
                settings.Method,
                settings.WindowSeconds,
                settings.Reject,
                settings.LowHz,
                settings.HighHz,
                Math.Round(100 * settings.LargestRelativeSigma, 6),
                settings.UsesDoubtfulTime);
    }
}
