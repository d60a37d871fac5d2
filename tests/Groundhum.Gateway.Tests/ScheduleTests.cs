using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using Groundhum.Formats;
using Groundhum.Gateway.Schedules;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Gateway.Tests;

public sealed class ScheduleTests : IDisposable
{
    private const string Hourly = """{"kind":"hourly","minutes":10,"at_minute":55}""";
    private const string Nightly = """{"kind":"nightly","at":"02:30","minutes":20,"zone":"Europe/Berlin"}""";

    // Two hours around the moment at which Berlin's clocks go from 02:00 to 03:00.
    private static readonly Trace Ground = new(
        Signals.Id("N01"), UtcTime.Parse("2026-03-29T00:00:00Z"), 20, Signals.WhiteNoise(7200 * 20, 900, seed: 3));

    private readonly Scratch scratch = new();

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Nightly, new[] { 90, 110 })]
    [InlineData(Hourly, new[] { 0, 5, 55, 65, 115, 120 })]
    [InlineData("""{"kind":"span","from_utc":"2026-03-29T01:07+01:00","until_utc":"2026-03-29T01:01Z"}""",
        new[] { 7, 61 })]
    public async Task A_node_that_restarts_alone_archives_exactly_the_scheduled_samples(string schedule, int[] minutes)
    {
        await using (var gateway = await StartAsync("gateway"))
        {
            var set = await (await PutAsync(gateway, "", schedule)).Content.ReadFromJsonAsync<JsonElement>(Stop);
            await RunNodeAsync(gateway);
            await RunNodeAsync(gateway);
            Assert.Equal(set.GetProperty("id").GetString(), await HeldAsync(gateway));
        }

        await using (var empty = await StartAsync("empty"))
        {
            await RunNodeAsync(empty);
        }

        // Blocks of 7.35 s, so that a schedule's ends fall inside them.
        await RunNodeAsync(null, Ground.Samples.Chunk(147).Select((samples, at) =>
            new Trace(Ground.Id, Ground.Start.AddSeconds(at * 7.35), 20, samples)));

        var archived = Recordings.Open(scratch["node/archive"]).Channels(UtcSpan.Always).Single();
        var counts = Signals.Counts(Ground.Samples);
        Assert.Equal(
            minutes.Chunk(2).Select(span => Ground.Start.AddSeconds(60 * span[0])),
            archived.Segments.Select(segment => segment.Span.Start));
        Assert.Equal(
            minutes.Chunk(2).SelectMany(span => counts[(1200 * span[0])..(1200 * span[1])]),
            Signals.Counts(archived.Samples()));
        Assert.DoesNotContain("\"gap\"", File.ReadAllText(scratch["node/events.jsonl"]));
    }

    [Fact]
    public async Task A_nodes_own_schedule_comes_before_that_of_all_and_both_outlast_a_restart()
    {
        await using (var first = await StartAsync("gateway"))
        {
            Assert.Null(await OrdersAsync(first, "N01"));
            await PutAsync(first, "", Hourly);
            await PutAsync(first, "/N01", Nightly);
        }

        await using var gateway = await StartAsync("gateway");
        var book = await gateway.Http.GetFromJsonAsync<JsonElement>("api/schedules", Stop);
        Assert.Equal(
            "nightly at 02:30 Europe/Berlin for 20 min",
            book.GetProperty("nodes").GetProperty("N01").GetProperty("summary").GetString());
        Assert.Equal("nightly", (await OrdersAsync(gateway, "N01"))!.Schedule!.Kind);
        Assert.Equal("hourly", (await OrdersAsync(gateway, "N02"))!.Schedule!.Kind);

        await gateway.Http.DeleteAsync("api/schedules/N01", Stop);
        Assert.Equal("hourly", (await OrdersAsync(gateway, "N01"))!.Schedule!.Kind);
        await gateway.Http.DeleteAsync("api/schedules", Stop);
        Assert.Equal("continuous", (await OrdersAsync(gateway, "N01"))!.Schedule!.Kind);
    }

    [Fact]
    public async Task Deleting_a_nodes_only_schedule_tells_that_node_and_no_other()
    {
        await using var gateway = await StartAsync("gateway");
        await PutAsync(gateway, "/N01", Hourly);

        Assert.Equal(HttpStatusCode.NoContent, (await gateway.Http.DeleteAsync("api/schedules/N01", Stop)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await gateway.Http.DeleteAsync("api/schedules/N01", Stop)).StatusCode);
        Assert.Equal("continuous", (await OrdersAsync(gateway, "N01"))!.Schedule!.Kind);
        Assert.Null(await OrdersAsync(gateway, "N02"));
    }

    [Theory]
    [InlineData("{}", "kind is")]
    [InlineData("""{"kind":"hourly","minutes":60}""", "1 to 59")]
    [InlineData("""{"kind":"hourly"}""", "1 to 59")]
    [InlineData("""{"kind":"hourly","minutes":5,"untill_utc":"2027-01-01"}""", "untill_utc")]
    [InlineData("""{"kind":"nightly","at":"24:00","minutes":5,"zone":"UTC"}""", "00:00 to 23:59")]
    [InlineData("""{"kind":"nightly","at":"22:00","minutes":5}""", "needs a zone")]
    [InlineData("""{"kind":"continuous","zone":"Europe/Atlantis"}""", "no zone")]
    [InlineData("""{"kind":"continuous","zone":"Europe"}""", "no zone")]
    [InlineData("""{"kind":"continuous","zone":"+14:30"}""", "no zone")]
    [InlineData("""{"kind":"span"}""", "needs from_utc")]
    [InlineData("""{"kind":"span","from_utc":"tonight"}""", "not a time")]
    [InlineData("""{"kind":"span","from_utc":"2027-01-02","until_utc":"2027-01-01"}""", "not after")]
    [InlineData("""{"kind":"span","until_utc":"2026-01-01"}""", "has passed")]
    public async Task A_bad_schedule_is_refused_with_its_reason_and_changes_nothing(string schedule, string reason)
    {
        await using var gateway = await StartAsync("gateway");

        var response = await PutAsync(gateway, "", schedule);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(reason, (await response.Content.ReadFromJsonAsync(WireJson.Default.Refusal, Stop))!.Error);
        Assert.Null(await OrdersAsync(gateway, "N01"));
    }

    [Theory]
    [InlineData("+05:30", 19_800)]
    [InlineData("-03:30", -12_600)]
    [InlineData("UTC", 0)]
    public void A_fixed_offset_needs_no_time_zone_database(string zone, int seconds) =>
        Assert.Equal([seconds], Zones.Offsets(zone, 1970).OffsetS);

    [Fact]
    public async Task The_offsets_of_awkward_zones_are_those_of_Pythons_zoneinfo()
    {
        const string Script = """
            import sys, json
            from datetime import datetime
            from zoneinfo import ZoneInfo
            for name in sys.argv[1:]:
                zone, rows = ZoneInfo(name), []
                at = lambda second: int(datetime.fromtimestamp(second, zone).utcoffset().total_seconds())
                rows.append([1735689600, at(1735689600)])
                for day in range(1735689600 + 86400, 2114380800, 86400):
                    if at(day) != rows[-1][1]:
                        rows.append([next(s for s in range(day - 86400, day + 1, 60) if at(s) == at(day)), at(day)])
                print(json.dumps(rows))
            """;
        string[] zones =
        [
            "Europe/Berlin", "Europe/Dublin", "America/New_York", "America/Santiago", "America/Nuuk", "Africa/Cairo",
            "Africa/Casablanca", "Asia/Jerusalem", "Asia/Kathmandu", "Australia/Lord_Howe", "Pacific/Chatham",
        ];

        var python = await Run.Of(Shelf.Tool("python3"), ["-c", Script, .. zones]);

        Assert.Equal(
            python.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            zones.Select(zone => Zones.Offsets(zone, 2026)).Select(table =>
                $"[{string.Join(", ", table.FromUnixS.Zip(table.OffsetS, (from, offset) => $"[{from}, {offset}]"))}]"));
    }

    private static Task<HttpResponseMessage> PutAsync(TestGateway gateway, string station, string json) =>
        gateway.Http.PutAsync(
            $"api/schedules{station}", new StringContent(json, Encoding.UTF8, "application/json"), Stop);

    private static async Task<Orders?> OrdersAsync(TestGateway gateway, string station)
    {
        var response = await gateway.Http.PostAsJsonAsync(
            SyncApi.Health(station), new NodeHealth("0.1.0", 0, 0, null), WireJson.Default.NodeHealth, Stop);
        response.EnsureSuccessStatusCode();
        return (await response.Content.ReadFromJsonAsync(WireJson.Default.HealthReply, Stop))!.Orders;
    }

    private static async Task<string?> HeldAsync(TestGateway gateway) =>
        (await gateway.Http.GetFromJsonAsync<JsonElement>("api/nodes", Stop))
            .GetProperty("nodes")[0].GetProperty("health").GetProperty("schedule").GetProperty("id").GetString();

    private Task RunNodeAsync(TestGateway? gateway, IEnumerable<Trace>? traces = null) =>
        TestNode.RecordAsync(
            TestNode.Settings("N01", scratch["node"], gateway?.Server.Address), traces ?? [], stop: Stop);

    private async Task<TestGateway> StartAsync(string folder)
    {
        var server = await GatewayServer.StartAsync(
            scratch[folder], "http://127.0.0.1:0", new EveningBefore(), NullLogger.Instance);
        return new TestGateway(
            server, new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Address });
    }

    private sealed class EveningBefore : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => new(2026, 3, 28, 18, 0, 0, TimeSpan.Zero);
    }
}
