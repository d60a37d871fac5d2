using System.Diagnostics;
using Groundhum.Formats.Sds;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Faults;
using Groundhum.Simulator.Ground;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Benchmarks;

/// <summary>
/// The published gateway under a hundred live nodes, and under one node's night of backlog, on loopback.
/// </summary>
internal static class GatewayLoad
{
    private const int Nodes = 100;
    private const int EarlierSeconds = 300;
    private const int WarmSeconds = 30;
    private const int LiveSeconds = 60;
    private const double BacklogSeconds = 12 * 3600;

    private static readonly UtcTime Start = UtcTime.StartOf(new DateOnly(2026, 1, 1));

    public static IEnumerable<string> Run(string published, string scratch)
    {
        yield return "| | |";
        yield return "|---|---|";
        yield return Live(published, Path.Combine(scratch, "live"));
        yield return Backlog(published, Path.Combine(scratch, "backlog"));
    }

    private static string Live(string published, string folder)
    {
        var layout = Layouts.Irregular(200, Nodes, seed: 1);
        var stations = Path.Combine(Directory.CreateDirectory(folder).FullName, "stations.csv");
        File.WriteAllLines(
            stations,
            layout.Placements.Select(at => $"{at.Station},{at.EastM},{at.NorthM}").Prepend("station,x_m,y_m"));
        var ground = Ground(layout, EarlierSeconds + WarmSeconds + LiveSeconds + 10)
            .ToLookup(channel => channel.Id.Station);
        using var gateway = Gateway(published, folder, out var address, "--stations", stations);
        using var stopping = new CancellationTokenSource();
        var watch = Stopwatch.StartNew();
        var nodes = ground
            .Select(station =>
                Task.Run(() =>
                    RunNodeAsync(
                        new NodeSettings(station.Key, Path.Combine(folder, station.Key), address)
                        {
                            Disk = new SimulatedDisk(Path.Combine(folder, station.Key)),
                        },
                        new TimedSamples(stop => Paced(station, watch, stop)),
                        stopping.Token)))
            .ToArray();
        try
        {
            Thread.Sleep(TimeSpan.FromSeconds(WarmSeconds));
            var before = gateway.TotalProcessorTime;
            Thread.Sleep(TimeSpan.FromSeconds(LiveSeconds));
            var cores = (gateway.TotalProcessorTime - before).TotalSeconds / LiveSeconds;
            var newest = ArchiveTail.Ends(Path.Combine(folder, "gateway", "archive")).Values.Min();
            var behind = EarlierSeconds + watch.Elapsed.TotalSeconds - newest.SecondsSince(Start);
            return $"| {Nodes} live nodes, all in one live survey | {cores:0.00} cores, {Cost.PeakOf(gateway.Id):0} MB; "
                + $"the slowest channel is {behind:0} s behind |";
        }
        finally
        {
            stopping.Cancel();
            Task.WaitAll(nodes);
            gateway.Kill();
            gateway.WaitForExit();
        }
    }

    private static string Backlog(string published, string folder)
    {
        var settings = new NodeSettings("N01", Path.Combine(folder, "node"), null);
        var night = new SyntheticGround(
            Site.BuiltIn,
            Layouts.Named([(0, 0), (9, 0)]),
            new(Start, Start.AddSeconds(BacklogSeconds)),
            1);
        RunNodeAsync(
                settings,
                new TimedSamples(_ => night.Play().Where(trace => trace.Id.Station == "N01").Select(Block)),
                default)
            .Wait();
        using var gateway = Gateway(published, folder, out var address);
        try
        {
            var watch = Stopwatch.StartNew();
            RunNodeAsync(settings with { Gateway = address }, new TimedSamples(_ => []), default).Wait();
            var seconds = watch.Elapsed.TotalSeconds;
            var bytes = new DirectoryInfo(Path.Combine(folder, "gateway", "archive"))
                .GetFiles("*", SearchOption.AllDirectories)
                .Sum(file => file.Length);
            return $"| A 12 h backlog of {bytes / 1e6:0} MB | drains in {seconds:0.0} s, {BacklogSeconds / seconds:N0} times real time |";
        }
        finally
        {
            gateway.Kill();
            gateway.WaitForExit();
        }
    }

    private static IReadOnlyList<Channel> Ground(ArrayLayout layout, double seconds) =>
        Channel.Assemble(
            new SyntheticGround(Site.BuiltIn, layout, new UtcSpan(Start, Start.AddSeconds(seconds)), 1).Play());

    // The first minutes at once, so that the survey has work to do; then a second each second.
    private static IEnumerable<SampleBlock> Paced(
        IEnumerable<Channel> channels,
        Stopwatch watch,
        CancellationToken stop)
    {
        for (
            var second = 0;
            !stop.WaitHandle.WaitOne(
                TimeSpan.FromSeconds(Math.Max(0, second - EarlierSeconds - watch.Elapsed.TotalSeconds)));
            second++)
        {
            foreach (var channel in channels)
            {
                if (channel.WindowAt(Start.AddSeconds(second), 1) is { } window)
                {
                    yield return Block(
                        new Seismology.Signal.Trace(channel.Id, window.Start, window.SampleRateHz, window.Read()));
                }
            }
        }
    }

    private static SampleBlock Block(Seismology.Signal.Trace trace) =>
        new(trace.Id, trace.Start, trace.SampleRateHz, Array.ConvertAll(trace.Samples, sample => (int)sample));

    private static async Task RunNodeAsync(NodeSettings settings, ISampleSource source, CancellationToken stop)
    {
        using var http = NodeLink.Open(settings, new LinkSettings());
        using var node = new RecordingNode(settings, source, http, TimeProvider.System, NullLogger.Instance);
        await node.RunAsync(stop);
    }

    private static Process Gateway(string published, string folder, out Uri address, params string[] more)
    {
        string[] arguments =
        [
            "gateway",
            "--data",
            Path.Combine(folder, "gateway"),
            "--listen",
            "http://127.0.0.1:0",
            .. more,
        ];
        var process = Process.Start(
            new ProcessStartInfo(Path.Combine(published, "groundhum"), arguments) { RedirectStandardError = true })!;
        address = new Uri(process.StandardError.ReadLine()!.Split(' ')[^1]);
        _ = process.StandardError.ReadToEndAsync();
        return process;
    }
}
