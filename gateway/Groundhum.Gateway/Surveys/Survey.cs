using System.Text.Json.Serialization;
using Groundhum.Reports;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Gateway.Surveys;

/// <summary>A site, where its stations stood, and when.</summary>
public sealed record Survey(
    [property: JsonRequired] string Name,
    [property: JsonRequired] IReadOnlyList<SurveyStation> Stations,
    UtcTime? StartUtc = null,
    UtcTime? EndUtc = null)
{
    private const int LongestName = 200;

    internal UtcSpan Span => UtcSpan.Between(StartUtc, EndUtc);

    public static Survey From(string name, ArrayLayout layout, UtcSpan span) =>
        new(
            name,
            [
                .. layout.Placements.Select(at => new SurveyStation(
                    at.Station,
                    at.EastM,
                    at.NorthM,
                    Limit(at.Span.Start),
                    Limit(at.Span.End))),
            ],
            Limit(span.Start),
            Limit(span.End));

    /// <exception cref="BadInputException">The survey is not complete and consistent.</exception>
    internal ArrayLayout Layout()
    {
        if (Name.Length > LongestName || Stations.Contains(null))
        {
            throw new BadInputException(
                $"a survey takes a name of up to {LongestName} characters and a list of stations");
        }

        _ = Span;
        return new ArrayLayout(
            Stations.Select(at => new Placement(
                at.Station,
                at.EastM,
                at.NorthM,
                UtcSpan.Between(at.StartUtc, at.EndUtc))));
    }

    private static UtcTime? Limit(UtcTime time) => time == UtcTime.MinValue || time == UtcTime.MaxValue ? null : time;
}

public sealed record SurveyStation(
    [property: JsonRequired] string Station,
    [property: JsonRequired, JsonPropertyName("x_m")] double EastM,
    [property: JsonRequired, JsonPropertyName("y_m")] double NorthM,
    UtcTime? StartUtc = null,
    UtcTime? EndUtc = null);

/// <param name="IsCurrent">Whether the result takes in all that the gateway holds.</param>
public sealed record SurveyStatus(string Id, Survey Survey, bool IsCurrent, SurveyReport Result);
