using Groundhum.Formats.Sds;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Network;
using Groundhum.Gateway.Schedules;
using Groundhum.Gateway.Web;
using Groundhum.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Groundhum.Gateway.Ingest;

/// <summary>The gateway's side of <see cref="SyncApi"/>.</summary>
internal sealed class SyncRoutes(
    NodeFleet fleet,
    NodeDocuments documents,
    GatewayArchive archive,
    ScheduleBook schedules,
    FleetTime time)
{
    public void Map(IEndpointRouteBuilder app)
    {
        app.MapPost(SyncApi.Health("{station}"), HealthAsync);
        app.MapPut(SyncApi.Sensors("{station}"), SensorsAsync);
        app.MapPut(SyncApi.Document("{station}", "{kind}/{key}"), DocumentAsync);
        app.MapPut(SyncApi.Root + "/{station}/files/{file}", ChunkAsync);
    }

    private async Task<IResult> HealthAsync(string station, HttpRequest request)
    {
        SdsFile.RequireStation(station);
        var health = await Http.ReadJsonAsync<NodeHealth>(request, SyncApi.MostHealthBytes);
        time.Hear(station, health);
        fleet.Hear(station, health);
        return Http.Json(new HealthReply(fleet.GatewayId, schedules.OrdersFor(station)));
    }

    private async Task<IResult> SensorsAsync(string station, HttpRequest request)
    {
        archive.Accept(
            station,
            SensorLog.Parse(await Http.ReadAsync(request, SensorLog.MostBytes), "the sensor entry"));
        return Http.Json(new HealthReply(fleet.GatewayId));
    }

    private async Task<IResult> DocumentAsync(string station, string kind, string key, HttpRequest request)
    {
        SdsFile.RequireStation(station);
        if (kind == Documents.Summary)
        {
            fleet.Keep(station, await Http.ReadJsonAsync<StationSummary>(request, SyncApi.MostMessageBytes));
        }
        else
        {
            documents.Accept(station, kind, key, await Http.ReadAsync(request, NodeDocuments.MostBytes));
        }

        return Http.Json(new HealthReply(fleet.GatewayId));
    }

    private async Task<IResult> ChunkAsync(
        string station,
        string file,
        long offset,
        string origin,
        string sha256,
        HttpRequest request)
    {
        var records = await Http.ReadAsync(request, SyncApi.MostChunkBytes);
        return Http.Json(archive.Accept(station, new ChunkPlace(file, origin, offset), sha256, records));
    }
}
