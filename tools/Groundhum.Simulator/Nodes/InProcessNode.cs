using Groundhum.Node;
using Groundhum.Node.Capture;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Faults;
using Microsoft.Extensions.Logging;

namespace Groundhum.Simulator.Nodes;

/// <summary>The node library, run in this process on a simulated card until the gateway has everything.</summary>
/// <param name="chips">Null to give the node timed samples.</param>
internal sealed class InProcessNode(
    NodeSettings settings,
    EmulatedStation? chips,
    StationFeed feed,
    Func<HttpMessageHandler, HttpMessageHandler>? link,
    ILogger log)
{
    private readonly SimulatedDisk disk = new(settings.DataFolder);

    public async Task RunAsync(CancellationToken stop)
    {
        if (chips is null)
        {
            await BootAsync(new TimedSamples(_ => feed.All().Select(Block)), stop);
            return;
        }

        using var captures = chips.Captures(feed, stop).GetEnumerator();
        while (true)
        {
            try
            {
                await BootAsync(
                    new Acquisition(chips.Digitizer.Format, chips.Plan, _ => Rest(captures), TimeProvider.System),
                    stop);
                return;
            }
            catch (IOException) when (disk.IsCut)
            {
                disk.PowerOn(new Random(0));
            }
        }
    }

    private static SampleBlock Block(Trace trace) =>
        new(trace.Id, trace.Start, trace.SampleRateHz, Array.ConvertAll(trace.Samples, sample => (int)sample));

    private IEnumerable<Stream> Rest(IEnumerator<(Stream Capture, bool EndsInCut)> captures)
    {
        while (captures.MoveNext())
        {
            var (capture, endsInCut) = captures.Current;
            yield return new PulledStream(buffer =>
                capture.Read(buffer.Span) is var count && (count > 0 || !endsInCut) ? count : Cut());
        }
    }

    private int Cut()
    {
        disk.Cut();
        throw new IOException("The power is cut.");
    }

    private async Task BootAsync(ISampleSource source, CancellationToken stop)
    {
        var own = settings with { Disk = disk };
        using var http = NodeLink.Open(own, new LinkSettings(), link);
        using var node = new RecordingNode(own, source, http, TimeProvider.System, log);
        await node.RunAsync(stop);
    }
}
