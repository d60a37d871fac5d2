using System.Diagnostics;
using Groundhum.Formats.MiniSeed;
using Groundhum.Node;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Win32Exception = System.ComponentModel.Win32Exception;

namespace Groundhum.Simulator.Nodes;

/// <summary>
/// A groundhum-node binary, given a node.toml and fed on its standard input until the gateway has everything.
/// </summary>
internal static class ProcessNode
{
    /// <summary>Why node.toml cannot describe an emulated station; null if it can.</summary>
    public static string? Obstacle(EmulatedStation chips) =>
        chips.Plan.RateHz is not (50 or 100 or 200) ? "a node's settings take only 50, 100 or 200 Hz"
        : chips.Plan.Channels.Count > 3
        || chips.Plan.Channels.DistinctBy(channel => (channel.Id.Network, channel.Id.Location)).Count() > 1
            ? "a node's settings take only one sensor"
        : null;

    /// <param name="chips">Null to give the node timed samples.</param>
    public static async Task RunAsync(
        string binary,
        NodeSettings settings,
        EmulatedStation? chips,
        StationFeed feed,
        CancellationToken stop)
    {
        var config = Path.Combine(Directory.CreateDirectory(settings.DataFolder).FullName, "node.toml");
        await File.WriteAllLinesAsync(config, Config(settings, chips), stop);
        using var process = Start(binary, config);
        try
        {
            await Task.Factory.StartNew(
                () => Pump(process.StandardInput.BaseStream, chips, feed, stop),
                stop,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            await process.WaitForExitAsync(stop);
        }
        finally
        {
            process.Kill();
            await process.WaitForExitAsync(CancellationToken.None);
        }

        if (process.ExitCode != 0)
        {
            throw new IOException($"the node {settings.Station} ended with status {process.ExitCode}");
        }
    }

    private static Process Start(string binary, string config)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(Path.GetFullPath(binary), ["run", "--config", config])
                {
                    RedirectStandardInput = true,
                })!;
        }
        catch (Win32Exception error)
        {
            throw new BadInputException($"{binary} cannot be run: {new Win32Exception(error.NativeErrorCode).Message}");
        }
    }

    private static IEnumerable<string> Config(NodeSettings settings, EmulatedStation? chips)
    {
        yield return $"version = 1\nstation = \"{settings.Station}\"\ndata = \".\"\ngateway = \"{settings.Gateway}\"";
        if (chips?.Plan is not { } plan)
        {
            yield return "[input]\nminiseed = \"-\"";
            yield break;
        }

        var (first, axes) = (plan.Channels[0], string.Concat(plan.Channels.Select(channel => Axis(channel.Id))));
        axes = axes.Distinct().Count() == axes.Length ? axes : "zne"[..axes.Length];
        yield return $"network = \"{first.Id.Network}\"\nrate_hz = {plan.RateHz}";
        yield return first.Id.Location.Length > 0 ? $"location = \"{first.Id.Location}\"" : "";
        yield return $"[input]\ncapture = \"-\"\n[gps]\nearliest_date = {plan.Gps!.EarliestDate:yyyy-MM-dd}";
        yield return $"[sensor]\ncomponents = \"{axes}\"";
        yield return first.Sensor.ToResponse() is { } response
            ? $"zeros = {Roots(first.Sensor.Zeros)}\npoles = {Roots(first.Sensor.Poles)}\nsensitivity_hz = 10\n"
                + $"sensitivity = {response.At(10).Magnitude * chips.Digitizer.Format.UnitsPerCount}"
            : "preset = \"unknown\"";
        foreach (var (input, channel) in plan.Channels.Index())
        {
            var spans = string.Join(", ", channel.During!.Select(span => $"[{span.Start}, {span.End}]"));
            yield return $"[sensor.{axes[input]}]\ninput = {input}\ncode = \"{channel.Id.Channel}\"\nduring = [{spans}]";
        }

        static string Roots(double[][] roots) =>
            $"[{string.Join(", ", roots.Select(root => $"[{root[0]}, {root[1]}]"))}]";

        static char Axis(ChannelId id) =>
            id.Component switch
            {
                Component.North => 'n',
                Component.East => 'e',
                _ => 'z',
            };
    }

    private static void Pump(Stream pipe, EmulatedStation? chips, StationFeed feed, CancellationToken stop)
    {
        using var input = new BufferedStream(pipe, 1 << 16);
        if (chips is not null)
        {
            foreach (var (capture, _) in chips.Captures(feed, stop))
            {
                capture.CopyTo(input);
            }

            return;
        }

        var writers = new Dictionary<ChannelId, MiniSeedWriter>();
        foreach (var trace in feed.All())
        {
            writers.TryAdd(trace.Id, new MiniSeedWriter(trace.Id, (_, record) => input.Write(record)));
            writers[trace.Id]
                .Write(trace.Start, trace.SampleRateHz, Array.ConvertAll(trace.Samples, sample => (int)sample));
        }

        foreach (var writer in writers.Values)
        {
            writer.Flush();
        }
    }
}
