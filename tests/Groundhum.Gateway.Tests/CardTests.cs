using Groundhum.Formats.Sds;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Simulator.Faults;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Gateway.Tests;

public class CardTests
{
    // One channel at 2 Hz, of noise that takes about 15 kB an hour.
    private static SampleBlock Hour(int hour) =>
        new(
            Signals.Id(),
            Signals.Start.AddSeconds(3600.0 * hour),
            2,
            Signals.Counts(Signals.WhiteNoise(7200, 2000, hour)));

    [Fact]
    public async Task Acknowledged_days_go_first_unsent_ones_never_and_the_warning_comes_hours_ahead()
    {
        using var scratch = new Scratch();
        await using var gateway = await TestGateway.StartAsync(scratch["gateway"]);
        var (time, isInRange) = (new SteppedTime(), true);
        var disk = new SimulatedDisk(scratch["node"]) { CapacityBytes = 1_400_000 };
        var settings = new NodeSettings("A", scratch["node"], gateway.Server.Address)
        {
            Disk = disk,
            ReserveBytes = 50_000,
        };
        using var http = NodeLink.Open(settings, new LinkSettings(), inner => new BadLink(
            inner,
            () => isInRange ? gateway.Server.Address : null,
            () => 0,
            new Random(1)));
        using var node = new RecordingNode(settings, new TimedSamples(_ => []), http, time, NullLogger.Instance);
        int[] Days() => [.. ArchiveFile.In(settings.ArchiveFolder).Select(file => file.Day.Day).Order()];
        var (hour, warnedAt) = (0, (int?)null);
        for (; node.Health.Card is not { IsFull: true }; hour++)
        {
            isInRange = hour < 46;
            node.Recorder.Write(Hour(hour));
            node.Recorder.Commit();
            time.Seconds += 3600;
            var (free, oldest) = (disk.FreeBytes(""), Days()[0]);
            node.Tend(isFinal: false);
            await node.SyncAsync(CancellationToken.None);
            warnedAt ??= node.Health.Card?.Problem is null ? null : hour;
            Assert.True(
                Days()[0] == oldest || free < 2 * settings.ReserveBytes,
                "a day went before its room was needed");
        }

        Assert.Equal(3, Days()[0]);
        Assert.InRange(hour - warnedAt!.Value, 10, 14);

        isInRange = true;
        while (await node.SyncAsync(CancellationToken.None) != Round.AllSent) { }

        node.Tend(isFinal: false);
        Assert.False(node.Health.Card.IsFull);
        Assert.Equal(
            7200L * hour,
            Formats.Recordings.Open(scratch["gateway/archive"]).Files.Sum(file => file.Runs.Sum(run => run.Count)));
        var events = await gateway.Http.GetStringAsync("api/nodes/A/events");
        Assert.All(["was deleted to make room", "has room for about", "recording has paused"], text =>
            Assert.Contains(text, events));
    }

    [Fact]
    public async Task Health_gets_through_every_few_seconds_behind_a_backlog_on_a_slow_link()
    {
        using var scratch = new Scratch();
        await using var gateway = await TestGateway.StartAsync(scratch["gateway"]);
        var link = new SlowLink(new SteppedTime());
        var settings = new NodeSettings("A", scratch["node"], gateway.Server.Address);
        using var http = NodeLink.Open(settings, new LinkSettings(), inner => link.Around(inner));
        using var node = new RecordingNode(settings, new TimedSamples(_ => []), http, link.Time, NullLogger.Instance);
        Enumerable.Range(0, 40).Select(Hour).ToList().ForEach(node.Recorder.Write);
        node.Recorder.Commit();
        node.Tend(isFinal: false);

        while (await node.SyncAsync(CancellationToken.None) != Round.AllSent) { }

        Assert.True(link.Time.Seconds > 60);
        Assert.InRange(link.HealthAt.Zip(link.HealthAt.Skip(1), (a, b) => b - a).Max(), 0, 10);
        Assert.Equal(TestNode.Contents(scratch["node/archive"]), TestNode.Contents(scratch["gateway/archive"]));
    }

    // 8 kB a second, in the node's own time.
    private sealed class SlowLink(SteppedTime time) : DelegatingHandler
    {
        public SteppedTime Time => time;

        public List<double> HealthAt { get; } = [];

        public SlowLink Around(HttpMessageHandler inner)
        {
            InnerHandler = inner;
            return this;
        }

        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken)
        {
            time.Seconds += (request.Content?.Headers.ContentLength ?? 0) / 8000.0;
            HealthAt.AddRange(
                request.RequestUri!.AbsolutePath.EndsWith("/health", StringComparison.Ordinal) ? [time.Seconds] : []);
            return base.SendAsync(request, cancellationToken);
        }
    }
}
