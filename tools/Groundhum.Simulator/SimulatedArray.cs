using Groundhum.Formats.Sds;
using Groundhum.Node;
using Groundhum.Seismology;
using Groundhum.Simulator.Faults;
using Groundhum.Simulator.Ground;
using Groundhum.Simulator.Nodes;
using Microsoft.Extensions.Logging;

namespace Groundhum.Simulator;

/// <summary>
/// One node on each station of a ground, all pushing to one gateway, as fast as the machine allows. The ground goes
/// through emulated chips and GPS; a station that a reference node could not have recorded gives timed samples.
/// </summary>
/// <param name="nodesFolder">Each node keeps its data in a folder of its station's name in here.</param>
public sealed partial class SimulatedArray(IGround ground, string nodesFolder, Uri gateway, int seed)
{
    private const int MostNodes = 200;

    /// <summary>A groundhum-node program to start for each station; by default nodes run in this process.</summary>
    public string? NodeBinary { get; init; }

    /// <summary>Gives nodes in this process link drops, GPS outages and a power cut.</summary>
    public bool HasFieldFaults { get; init; }

    /// <summary>The share of the ground's time that has been played.</summary>
    public double Progress { get; private set; }

    public IEnumerable<string> Stations =>
        ground.Channels.Select(channel => channel.Id.Station).Distinct().Order(StringComparer.Ordinal);

    /// <summary>Plays the ground to its end, and returns once the gateway has everything.</summary>
    /// <param name="progress">Called as that grows; the ground waits for it.</param>
    public async Task RunAsync(ILogger log, Func<double, Task> progress, CancellationToken stop)
    {
        if (Stations.Count() > MostNodes)
        {
            throw new BadInputException($"the ground has {Stations.Count()} stations; the limit is {MostNodes}");
        }

        ground.Channels.ToList().ForEach(channel => SdsFile.Require(channel.Id));
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var nodes = Stations
            .Index()
            .ToDictionary(station => station.Item, station => Start(station.Item, station.Index, log, ending.Token));
        try
        {
            foreach (var trace in ground.Play())
            {
                var (feed, running) = nodes[trace.Id.Station];
                await await Task.WhenAny(running, feed.Writer.WriteAsync(trace, stop).AsTask());
                stop.ThrowIfCancellationRequested();
                await progress(Progress = trace.Start.SecondsSince(ground.Span.Start) / ground.Span.Seconds);
            }

            Progress = 1;
            nodes.Values.ToList().ForEach(node => node.Feed.Writer.Complete());
            await Task.WhenAll(nodes.Values.Select(node => node.Running));
            stop.ThrowIfCancellationRequested();
        }
        finally
        {
            await ending.CancelAsync();
            await Task.WhenAll(nodes.Values.Select(node => node.Running))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private (StationFeed Feed, Task Running) Start(string station, int number, ILogger log, CancellationToken stop)
    {
        // Time runs hundreds of times too fast, so the page is kept alive by calling more often.
        var settings = new NodeSettings(station, Path.Combine(nodesFolder, station), gateway)
        {
            CommitInterval = TimeSpan.FromSeconds(1),
            SyncInterval = TimeSpan.FromSeconds(0.5),
        };
        var channels = ground.Channels.Where(channel => channel.Id.Station == station).ToList();
        var obstacle = EmulatedStation.Obstacle(channels);
        var own = unchecked(seed * MostNodes + number);
        var losesPower = number == (uint)seed % Stations.Count();
        var faults = HasFieldFaults ? new FieldFaults(ground.Span, losesPower, new Random(own)) : null;
        var chips = obstacle is null ? new EmulatedStation(channels, ground.Sensor, own) { Faults = faults } : null;
        HttpMessageHandler Link(HttpMessageHandler inner) =>
            faults is null
                ? inner
                : new BadLink(
                    inner,
                    () => faults.IsLinkDown(Progress) ? null : gateway,
                    () => FieldFaults.LossShare,
                    new Random(own));
        obstacle ??= NodeBinary is null ? null : ProcessNode.Obstacle(chips!);
        if (obstacle is not null)
        {
            chips = null;
            PlayedDirectly(log, station, obstacle);
        }

        var feed = new StationFeed(stop);
        return (
            feed,
            Task.Run(
                () =>
                    NodeBinary is null
                        ? new InProcessNode(
                            settings,
                            chips,
                            feed,
                            Link,
                            new LineLog(Console.Error, LogLevel.Error)).RunAsync(stop)
                        : ProcessNode.RunAsync(NodeBinary, settings, chips, feed, stop),
                CancellationToken.None));
    }

    [LoggerMessage(
        LogLevel.Information,
        "{Station} is played as timed samples, not through the emulated chips: {Obstacle}")]
    private static partial void PlayedDirectly(ILogger log, string station, string obstacle);
}
