using System.Net;
using System.Net.Http.Json;
using Groundhum.Formats;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.Gateway.Tests;

public sealed class SyncTests : IDisposable
{
    private const string File = "XX.A..HHZ.D.2026.060";

    private static readonly List<Trace> Ground = [.. Signals.Play(Site.BuiltIn, Layouts.Ring(20, 3), 60, seed: 1)];

    private static readonly byte[] Records = Signals.MiniSeed(
        new Trace(Signals.Id(), Signals.Start, 100, Signals.WhiteNoise(2000, 900, seed: 2)));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private static Task<HttpResponseMessage> Put(
        TestGateway gateway,
        byte[] chunk,
        long offset,
        string station = "A",
        string file = File,
        string? hash = null) =>
        gateway.Http.PutAsync(
            SyncApi.Chunk(
                station,
                new ChunkPlace(file, SyncApi.Origin(Records.AsSpan(0, 512)), offset),
                hash ?? SyncApi.Hash(chunk)),
            new ByteArrayContent(chunk));

    private Task Record(
        TestGateway gateway,
        string folder,
        IEnumerable<Trace> traces,
        Func<HttpMessageHandler, HttpMessageHandler>? link = null
    ) => TestNode.RecordAsync(TestNode.Settings("N01", scratch[folder], gateway.Server.Address), traces, link);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Lost_requests_lost_replies_and_repeats_leave_the_archives_equal(int seed)
    {
        await using var gateway = await TestGateway.StartAsync(scratch["gateway"]);

        await Record(gateway, "node", Ground, inner => new Simulator.Faults.BadLink(
            inner,
            () => gateway.Server.Address,
            () => 0.07,
            new Random(seed)));

        Assert.Equal(TestNode.Contents(scratch["node/archive"]), TestNode.Contents(scratch["gateway/archive"]));
        Assert.Equal(
            3 * 360_000,
            Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always).Sum(c => c.SampleCount));
    }

    [Fact]
    public async Task A_new_gateway_gets_everything_and_a_node_that_lost_its_database_adds_nothing_twice()
    {
        await using (var first = await TestGateway.StartAsync(scratch["first"]))
        {
            await Record(first, "node", Ground);
        }

        await using var second = await TestGateway.StartAsync(scratch["second"]);
        await Record(second, "node", []);
        System.IO.File.Delete(scratch["node/node.db"]);
        await Record(second, "node", []);

        Assert.Equal(TestNode.Contents(scratch["node/archive"]), TestNode.Contents(scratch["second/archive"]));
        Assert.Contains("\"windows\":60", await second.Http.GetStringAsync("api/nodes/N01/summaries"));
    }

    [Fact]
    public async Task A_node_with_a_fresh_card_loses_neither_half_of_its_day()
    {
        await using var gateway = await TestGateway.StartAsync(scratch["gateway"]);
        var halves = Ground.ToLookup(trace => trace.Start < Signals.Start.AddSeconds(1800));

        await Record(gateway, "old card", halves[true]);
        await Record(gateway, "new card", halves[false]);

        Assert.Equal(
            Channel.Assemble(Ground.Where(trace => trace.Id.Station == "N01")).Select(Signals.Samples),
            Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always).Select(Signals.Samples));
    }

    [Fact]
    public async Task A_file_that_starts_like_the_gateways_and_then_differs_is_kept_beside_it()
    {
        await using var gateway = await TestGateway.StartAsync(scratch["gateway"]);

        await Record(
            gateway,
            "first",
            Ground.Where(trace => trace.Start.SecondsSince(Signals.Start) is < 600 or > 1200));
        await Record(gateway, "second", Ground.Where(trace => trace.Start.SecondsSince(Signals.Start) < 1800));

        Assert.Equal(
            3 * 360_000,
            Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always).Sum(c => c.SampleCount));
    }

    [Fact]
    public async Task The_reply_says_how_far_the_gateway_has_the_file()
    {
        await using var gateway = await TestGateway.StartAsync(scratch.Root);
        async Task<long> Send(int from, int to) =>
            (
                await (await Put(gateway, Records[from..to], from)).Content.ReadFromJsonAsync(
                    WireJson.Default.ChunkReply))!.Length;

        Assert.Equal(0, await Send(512, 1024));
        Assert.Equal(1024, await Send(0, 1024));
        Assert.Equal(0, await Send(1536, 2048));
        Assert.Equal(2048, await Send(512, 2048));
        Assert.Equal(512, await Send(0, 512));
        Assert.Equal(Records[..2048], System.IO.File.ReadAllBytes(scratch[$"archive/2026/XX/A/HHZ.D/{File}"]));
    }

    [Fact]
    public async Task A_chunk_that_is_not_what_it_says_is_refused_and_changes_nothing()
    {
        await using var gateway = await TestGateway.StartAsync(scratch.Root);
        await Put(gateway, Records[..1024], 0);
        var before = TestNode.Contents(scratch["archive"]);
        var foreign = Signals.MiniSeed(new Trace(Signals.Id("B"), Signals.Start, 100, [1, 2]));
        static async Task Refused(
            Task<HttpResponseMessage> call,
            string cause,
            HttpStatusCode status = HttpStatusCode.BadRequest)
        {
            Assert.Equal(status, (await call).StatusCode);
            Assert.Contains(cause, (await (await call).Content.ReadFromJsonAsync(WireJson.Default.Refusal))!.Error);
        }

        await Refused(Put(gateway, Records[1024..], 1024, hash: "00"), "does not match its hash");
        await Refused(Put(gateway, Records[1024..1100], 1024), "whole records");
        await Refused(Put(gateway, Records[1024..], 512), "holds different records", HttpStatusCode.Conflict);
        await Refused(Put(gateway, foreign, 1024), "holds a record of XX.B..HHZ");
        await Refused(Put(gateway, Records, 0, station: "B"), "not a file of B");
        await Refused(Put(gateway, Records, 0, file: "..%2F..%2Fx"), "not an SDS file name");
        await Refused(gateway.Http.PostAsJsonAsync(SyncApi.Health("A"), new { version = "1" }), "samples_recorded");
        using var large = new HttpRequestMessage(HttpMethod.Put, SyncApi.Chunk("A", new ChunkPlace(File, "0", 0), "0"))
        {
            Content = new ByteArrayContent(new byte[SyncApi.MostChunkBytes + 512]),
            Headers = { ExpectContinue = true },
        };
        await Refused(gateway.Http.SendAsync(large), "too large", HttpStatusCode.RequestEntityTooLarge);
        Assert.Equal(before, TestNode.Contents(scratch["archive"]));
    }
}
