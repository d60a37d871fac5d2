using System.Text.Json;
using System.Text.Json.Serialization;
using Groundhum.Formats.Sds;
using Groundhum.Gateway.Store;
using Groundhum.Gateway.Web;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Groundhum.Gateway.Schedules;

/// <summary>The schedules that have been set for nodes. Safe for several threads.</summary>
internal sealed class ScheduleBook
{
    private const string Collection = "schedules";
    private const string Everyone = "*";
    private const int MostBytes = 4096;
    private const int MostStations = 1000;

    private readonly Lock gate = new();
    private readonly GatewayStore store;
    private readonly TimeProvider time;
    private readonly Dictionary<string, Entry> entries;

    public ScheduleBook(GatewayStore store, TimeProvider time)
    {
        (this.store, this.time) = (store, time);
        entries = store.AllKept<Entry>(Collection).Select(Refreshed).ToDictionary(entry => entry.Station);
    }

    private UtcTime Now => UtcTime.From(time.GetUtcNow());

    /// <returns>Null if nothing was ever set for the node, which then keeps what another gateway gave it.</returns>
    public Orders? OrdersFor(string station)
    {
        using var locked = gate.EnterScope();
        var own = entries.GetValueOrDefault(station);
        var entry = own is { IsDeleted: false } ? own : entries.GetValueOrDefault(Everyone) ?? own;
        return entry is null ? null : entry.Orders with { SentUtc = Now };
    }

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapGet("/api/schedules", List);
        app.MapPut("/api/schedules", (HttpRequest request) => PutAsync(Everyone, request));
        app.MapDelete("/api/schedules", () => Delete(Everyone));
        app.MapGet("/api/schedules/{station}", (string station) =>
            OrdersFor(Checked(station)) is { } orders ? Http.Json(View(orders)) : Missing(station));
        app.MapPut("/api/schedules/{station}", (string station, HttpRequest request) =>
            PutAsync(Checked(station), request));
        app.MapDelete("/api/schedules/{station}", (string station) => Delete(Checked(station)));
    }

    private static string Checked(string station)
    {
        SdsFile.RequireStation(station);
        return station;
    }

    private static IResult Missing(string station) => Http.NotFound($"schedule for {station}");

    private static ScheduleView View(Orders orders) =>
        new(orders.ScheduleId!, orders.Schedule!.Summary(), orders.Schedule!);

    private IResult List()
    {
        using var locked = gate.EnterScope();
        return Http.Json(new
        {
            All = entries.GetValueOrDefault(Everyone) is { } all ? View(all.Orders) : null,
            Nodes = entries.Values.Where(entry => entry is { Station: not Everyone, IsDeleted: false })
                .OrderBy(entry => entry.Station, StringComparer.Ordinal)
                .ToDictionary(entry => entry.Station, entry => View(entry.Orders)),
        });
    }

    private async Task<IResult> PutAsync(string station, HttpRequest request)
    {
        var given = await Http.ReadJsonAsync<Request>(request, MostBytes);
        var schedule = new Schedule(
            given.Kind, given.FromUtc, given.UntilUtc, given.Minutes, given.AtMinute, given.At, given.Zone);
        if (schedule.Fault() is { } fault)
        {
            throw new BadInputException(fault);
        }

        if (schedule.UntilUtc <= Now)
        {
            throw new BadInputException($"until_utc has passed, so nothing would be recorded; it is now {Now}");
        }

        var orders = OrdersOf(schedule);
        Keep(new Entry(station, orders));
        return Http.Json(View(orders));
    }

    // Silence would leave nodes with the deleted schedule, so they must be told to record continuously.
    private IResult Delete(string station)
    {
        using var locked = gate.EnterScope();
        if (station != Everyone && entries.GetValueOrDefault(station) is not { IsDeleted: false })
        {
            return Missing(station);
        }

        Keep(new Entry(station, OrdersOf(new Schedule(Schedule.Continuous)), IsDeleted: true));
        return Results.NoContent();
    }

    private void Keep(Entry entry)
    {
        using var locked = gate.EnterScope();
        if (entry.Station != Everyone && entries.Count >= MostStations && !entries.ContainsKey(entry.Station))
        {
            throw new BadInputException($"at most {MostStations} nodes can have a schedule of their own");
        }

        store.Keep(Collection, entry.Station, entry);
        entries[entry.Station] = entry;
    }

    private Orders OrdersOf(Schedule schedule)
    {
        var offsets = schedule.Zone is { } zone ? Zones.Offsets(zone, time.GetUtcNow().Year) : null;
        var orders = new Orders(schedule, Offsets: offsets);
        var hash = SyncApi.Hash(JsonSerializer.SerializeToUtf8Bytes(orders, WireJson.Default.Orders));
        return orders with { ScheduleId = hash[..12] };
    }

    // The gateway's time zone database may have been updated since the schedule was set, or removed.
    private Entry Refreshed(Entry entry)
    {
        try
        {
            return entry with { Orders = OrdersOf(entry.Orders.Schedule!) };
        }
        catch (BadInputException)
        {
            return entry;
        }
    }

    private sealed record Entry(string Station, Orders Orders, bool IsDeleted = false);

    private sealed record ScheduleView(string Id, string Summary, Schedule Schedule);

    // Unlike a node, the gateway refuses a field that it does not know: a misspelt one would change what is recorded.
    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record Request(
        string? Kind = null,
        UtcTime? FromUtc = null,
        UtcTime? UntilUtc = null,
        int? Minutes = null,
        int? AtMinute = null,
        string? At = null,
        string? Zone = null);
}
