using Groundhum.Node.Appliance;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware.Linux;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Storage;

namespace Groundhum.Node.Host;

/// <summary>Wires a node to its input, the network, the terminal and systemd.</summary>
internal static class NodeProcess
{
    /// <summary>The exit status on which the systemd unit does not start the node again.</summary>
    public const int FlatBatteryStatus = 3;

    /// <returns>The exit status.</returns>
    public static async Task<int> RunAsync(NodeConfig config, CancellationToken stop)
    {
        var log = new LineLog(Console.Error);
        using var http = NodeLink.Open(config.Settings, config.Link);
        var board = new LinuxBoard(config.GpioChip);
        using var slowSensors = new SlowSensors(board, config.Battery, config.Barometer);
        ISampleSource source = config.MiniSeedInput is { } timed
            ? new TimedSamples(end => MiniSeedInput.Read(Open(timed, end), config.Settings.Station, log))
            : new Acquisition(
                config.Capture.Digitizer.Format,
                config.Plan,
                end => config.CaptureInput is { } captured ? [Open(captured, end)] : CaptureProcess.Lives(config, end),
                TimeProvider.System)
            {
                SlowSensors = slowSensors,
            };
        return await AttendAsync(
            config,
            new RecordingNode(config.Settings, source, http, TimeProvider.System, log),
            node => new Attendant(node, source, ServiceNotifier.FromEnvironment(), TimeProvider.System)
            {
                BatteryLimits = config.Appliance.Battery,
                OpenLed = config.Appliance.LedOn(board),
                HasGps = source is Acquisition && config.Plan.Gps is not null,
            },
            stop);
    }

    /// <summary>Runs a node and closes it. Only then is the board switched off, if the battery is flat.</summary>
    public static async Task<int> AttendAsync(
        NodeConfig config, RecordingNode node, Func<RecordingNode, Attendant> attend, CancellationToken stop)
    {
        var attendant = attend(node);
        try
        {
            using (node)
            {
                await attendant.RunAsync(stop);
            }
        }
        catch (Exception error) when (attendant.IsBatteryFlat)
        {
            // To fail here would have systemd start the node again, on a flat battery.
            Console.Error.WriteLine($"error: {error.Message}");
        }

        if (node.SamplesRecorded == 0 && !stop.IsCancellationRequested && !attendant.IsBatteryFlat)
        {
            throw new Seismology.BadInputException(
                $"the input {config.MiniSeedInput ?? config.CaptureInput} held no samples of {config.Settings.Station}"
            );
        }

        Console.Error.WriteLine($"{config.Settings.Station}: recorded {node.SamplesRecorded} samples");
        if (!attendant.IsBatteryFlat)
        {
            return 0;
        }

        if (config.Appliance.PowerOffCommand is [_, ..] command && PowerOff.Run(command) is { } failure)
        {
            node.Events.Add("battery", $"The board could not be switched off: {failure}");
        }

        return FlatBatteryStatus;
    }

    private static PulledStream Open(string path, CancellationToken stop) =>
        PulledStream.Until(() => path == "-" ? Console.OpenStandardInput() : File.OpenRead(path), stop);
}
