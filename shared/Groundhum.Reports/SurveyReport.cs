using System.Text.Json.Serialization;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Station;

namespace Groundhum.Reports;

/// <summary>
/// What a survey says of its site: the dispersion curve, and the resonance that its stations agree on.
/// </summary>
public sealed record SurveyReport : SpacReport
{
    /// <param name="stations">The H/V of the survey's stations.</param>
    public SurveyReport(SpacReport spac, IReadOnlyList<HvReport> stations)
        : base(spac)
    {
        (F0Hz, F0SigmaHz, NoPeakBecause) = SiteResonance.Of([.. stations.Select(station => station.F0Hz)]);
        Warnings = [.. spac.Warnings.Concat(stations.SelectMany(station => station.Warnings)).Distinct()];
    }

    [JsonConstructor]
    public SurveyReport(
        IReadOnlyList<Point> dispersion,
        string? noCurveBecause,
        ArrayLimits? array,
        IReadOnlyList<StationRow> stations,
        UsedSettings settings,
        IReadOnlyList<DataWarning> warnings)
        : base(dispersion, noCurveBecause, array, stations, settings, warnings)
    {
    }

    [JsonPropertyName("f0_hz")]
    public double? F0Hz { get; init; }

    /// <summary>The scatter between stations.</summary>
    [JsonPropertyName("f0_sigma_hz")]
    public double? F0SigmaHz { get; init; }

    public string? NoPeakBecause { get; init; }
}
