using Groundhum.Formats.Tables;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Surveys;
using Groundhum.Seismology.Signal;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Groundhum.Gateway.Web;

/// <summary>The routes under the page, which scripts may use too.</summary>
internal static class ApiRoutes
{
    public static void Map(IEndpointRouteBuilder app, NodeFleet fleet, NodeDocuments documents, SurveyBook surveys)
    {
        app.MapGet("/api/nodes", () => Http.Json(new { Nodes = fleet.Nodes() }));

        app.MapGet("/api/nodes/{station}/summaries", (string station) =>
            fleet.Nodes().Exists(node => node.Station == station)
                ? Http.Json(new { Summaries = fleet.SummariesOf(station) })
                : Http.NotFound($"node {station}"));

        app.MapGet("/api/nodes/{station}/{kind}", (string station, string kind, string? from) =>
            NodeDocuments.IsKind(kind) && Formats.Sds.SdsFile.IsStation(station)
                ? Http.Json(
                    new Dictionary<string, object>
                    {
                        [kind] = documents.Read(
                            station,
                            kind,
                            Time(from) is { } time ? Protocol.Documents.KeyOf(time) : ""),
                    })
                : Http.NotFound("such list"));

        app.MapGet("/api/surveys", () => Http.Json(new { Surveys = surveys.All() }));

        app.MapGet("/api/surveys/{id}", (string id) =>
            surveys.Find(id) is { } status ? Http.Json(status) : Http.NotFound($"survey {id}"));

        app.MapPut(
            "/api/surveys/{id}",
            async (string id, string? name, string? start, string? end, HttpRequest request) =>
            {
                if (request.HasJsonContentType())
                {
                    return Http.Json(surveys.Put(id, await Http.ReadJsonAsync<Survey>(request, TextFile.MostBytes)));
                }

                const string Source = "the stations table";
                var layout = StationTable.Parse(
                    TextFile.Decode(await Http.ReadAsync(request, TextFile.MostBytes), Source),
                    Source);
                return Http.Json(
                    surveys.Put(id, Survey.From(name ?? id, layout, UtcSpan.Between(Time(start), Time(end)))));
            });

        app.MapDelete("/api/surveys/{id}", (string id) =>
            surveys.Delete(id) ? Results.NoContent() : Http.NotFound($"survey {id}"));
    }

    private static UtcTime? Time(string? text) => string.IsNullOrWhiteSpace(text) ? null : UtcTime.Parse(text);
}
