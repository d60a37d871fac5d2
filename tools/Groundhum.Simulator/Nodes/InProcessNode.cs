using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Microsoft.Extensions.Logging;

namespace Groundhum.Simulator.Nodes;

/// <summary>The node library, run in this process until the gateway has everything.</summary>
internal static class InProcessNode
{
    /// <param name="chips">Null to give the node timed samples.</param>
    public static async Task RunAsync(
        NodeSettings settings,
        EmulatedStation? chips,
        StationFeed feed,
        ILogger log,
        CancellationToken stop)
    {
        using var http = NodeLink.Open(settings, new LinkSettings());
        ISampleSource source =
            chips is null
                ? new TimedSamples(_ =>
                    feed.All()
                        .Select(trace => new SampleBlock(
                            trace.Id,
                            trace.Start,
                            trace.SampleRateHz,
                            Array.ConvertAll(trace.Samples, sample => (int)sample))))
                : new Acquisition(
                    chips.Digitizer.Format,
                    chips.Plan,
                    end => chips.Captures(feed, end),
                    TimeProvider.System);
        using var node = new RecordingNode(settings, source, http, TimeProvider.System, log);
        await node.RunAsync(stop);
    }
}
