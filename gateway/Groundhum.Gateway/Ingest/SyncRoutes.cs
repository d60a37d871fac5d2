using Groundhum.Formats.Sds;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Web;
using Groundhum.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Groundhum.Gateway.Ingest;

/// <summary>The gateway's side of <see cref="SyncApi"/>.</summary>
internal static class SyncRoutes
{
    public static void Map(IEndpointRouteBuilder app, NodeFleet fleet, GatewayArchive archive)
    {
        app.MapPost(SyncApi.Health("{station}"), async (string station, HttpRequest request) =>
        {
            SdsFile.RequireStation(station);
            fleet.Hear(station, await Http.ReadJsonAsync<NodeHealth>(request, SyncApi.MostMessageBytes));
            return Http.Json(new HealthReply(fleet.GatewayId));
        });

        app.MapPut(SyncApi.Summary("{station}"), async (string station, HttpRequest request) =>
        {
            SdsFile.RequireStation(station);
            fleet.Keep(station, await Http.ReadJsonAsync<StationSummary>(request, SyncApi.MostMessageBytes));
            return Http.Json(new HealthReply(fleet.GatewayId));
        });

        app.MapPut(SyncApi.Sensors("{station}"), async (string station, HttpRequest request) =>
        {
            archive.Accept(
                station,
                SensorLog.Parse(await Http.ReadAsync(request, SensorLog.MostBytes), "the sensor entry"));
            return Http.Json(new HealthReply(fleet.GatewayId));
        });

        app.MapPut(
            SyncApi.Root + "/{station}/files/{file}",
            async (string station, string file, long offset, string origin, string sha256, HttpRequest request) =>
            {
                var records = await Http.ReadAsync(request, SyncApi.MostChunkBytes);
                return Http.Json(archive.Accept(station, new ChunkPlace(file, origin, offset), sha256, records));
            });
    }
}
