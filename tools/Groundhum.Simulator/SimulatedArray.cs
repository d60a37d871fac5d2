using Groundhum.Formats.Sds;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Simulator.Ground;
using Groundhum.Simulator.Nodes;
using Microsoft.Extensions.Logging;

namespace Groundhum.Simulator;

/// <summary>One node on each station of a ground, all pushing to one gateway, as fast as the machine allows.</summary>
/// <param name="NodesFolder">Each node keeps its data in a folder of its station's name in here.</param>
public sealed record SimulatedArray(IGround Ground, string NodesFolder, Uri Gateway)
{
    private const int MostNodes = 200;

    /// <summary>A groundhum-node program to start for each station; by default nodes run in this process.</summary>
    public string? NodeBinary { get; init; }

    public IEnumerable<string> Stations => Ground.Channels.Select(id => id.Station).Distinct().Order(StringComparer.Ordinal);

    /// <summary>Plays the ground to its end, and returns once the gateway has everything.</summary>
    /// <param name="progress">Told the share of the ground's time that has been played.</param>
    public async Task RunAsync(ILogger log, Action<double> progress, CancellationToken stop)
    {
        if (Stations.Count() > MostNodes)
        {
            throw new Seismology.BadInputException($"the ground has {Stations.Count()} stations; the limit is {MostNodes}");
        }

        Ground.Channels.ToList().ForEach(SdsFile.Require);
        var nodes = new Dictionary<string, ISimulatedNode>();
        try
        {
            foreach (var station in Stations)
            {
                // Time runs hundreds of times too fast, so the page is kept alive by calling more often.
                var settings = new NodeSettings(station, Path.Combine(NodesFolder, station), Gateway)
                {
                    CommitInterval = TimeSpan.FromSeconds(1),
                    SyncInterval = TimeSpan.FromSeconds(1),
                };
                nodes[station] = NodeBinary is null ? new InProcessNode(settings, log) : new ProcessNode(NodeBinary, settings);
            }

            foreach (var trace in Ground.Play())
            {
                var counts = Array.ConvertAll(trace.Samples, sample => (int)sample);
                await nodes[trace.Id.Station].FeedAsync(new SampleBlock(trace.Id, trace.Start, trace.SampleRateHz, counts), stop);
                progress(trace.Start.SecondsSince(Ground.Span.Start) / Ground.Span.Seconds);
            }

            await Task.WhenAll(nodes.Values.Select(node => node.FinishAsync(stop)));
        }
        finally
        {
            foreach (var node in nodes.Values)
            {
                await node.DisposeAsync();
            }
        }
    }
}
