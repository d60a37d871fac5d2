using Groundhum.Formats;
using Groundhum.Node.Store;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;
using Groundhum.Simulator.Ground;
using LiteDB;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Node.Tests;

public sealed class RecordingNodeTests : IDisposable
{
    private static readonly List<Trace> Ground =
    [
        .. Signals.Play(Site.BuiltIn, Layouts.Ring(20, 3), 12, seed: 1).Where(trace => trace.Id.Station == "N01"),
    ];

    private readonly Scratch scratch = new();

    private NodeSettings Alone => TestNode.Settings("N01", scratch.Root, gateway: null);

    private IReadOnlyList<Channel> Archived => Recordings.Open(Alone.ArchiveFolder).Channels(UtcSpan.Always);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_node_alone_archives_every_sample_and_stores_the_HV_that_its_archive_gives()
    {
        await TestNode.RecordAsync(Alone, Ground);

        using var store = new NodeStore(scratch.Root, Formats.Sds.Disk.Real, TimeProvider.System, Assert.Fail);
        var summary = store.Published(Protocol.Documents.Summary, Protocol.WireJson.Default.StationSummary).Single();
        Assert.Equal(Channel.Assemble(Ground).Select(Signals.Samples), Archived.Select(Signals.Samples));
        Assert.Equal(HvAnalysis.Compute(Sensor.Group(Archived).Single(), new HvSettings()).Curve, summary.Hv!.Curve);
        Assert.Equal(Site.BuiltInResonanceHz, summary.Hv.F0Hz!.Value, 0.1);
        Assert.Equal(
            SpectrumAnalysis.Compute(Archived[2], new SpectrumSettings()).Curve[50].Psd,
            summary.Spectra[2].Curve[50].Psd);
    }

    [Fact]
    public async Task A_node_that_is_stopped_first_writes_what_it_was_given()
    {
        await TestNode.RecordAsync(Alone, Ground, stop: new CancellationToken(canceled: true));

        Assert.Equal(3 * 72_000, Archived.Sum(channel => channel.SampleCount));
    }

    [Fact]
    public async Task A_damaged_database_does_not_keep_a_node_from_recording()
    {
        scratch.Write("node.db", [.. Enumerable.Range(0, 20_000).Select(i => (byte)(i * 37 + 5))]);

        await TestNode.RecordAsync(Alone, Ground);

        Assert.Equal(3 * 72_000, Archived.Sum(channel => channel.SampleCount));
        Assert.True(File.Exists(scratch["node.db.damaged"]));
    }

    [Fact]
    public async Task A_store_from_a_later_version_is_refused_and_left_alone()
    {
        using (var later = new LiteDatabase(scratch["node.db"]))
        {
            later.UserVersion = NodeStore.FormatVersion + 1;
        }

        var refusal = await Assert.ThrowsAsync<BadInputException>(() => TestNode.RecordAsync(Alone, Ground));

        using var kept = new LiteDatabase(scratch["node.db"]);
        Assert.Contains("from a later Groundhum", refusal.Message);
        Assert.Equal(NodeStore.FormatVersion + 1, kept.UserVersion);
    }

    [Fact]
    public async Task Two_nodes_cannot_share_a_folder()
    {
        using var http = new HttpClient();
        using var first = new RecordingNode(
            Alone,
            new Node.Recording.TimedSamples(_ => []),
            http,
            TimeProvider.System,
            NullLogger.Instance);

        Assert.Contains(
            "is in use",
            (await Assert.ThrowsAsync<BadInputException>(() => TestNode.RecordAsync(Alone, Ground))).Message);
    }
}
