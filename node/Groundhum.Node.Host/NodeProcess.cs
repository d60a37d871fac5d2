using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware.Linux;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;

namespace Groundhum.Node.Host;

/// <summary>Wires a node to its input, the network and the terminal.</summary>
internal static class NodeProcess
{
    public static async Task RunAsync(NodeConfig config, CancellationToken stop)
    {
        var log = new LineLog(Console.Error);
        using var http = NodeLink.Open(config.Settings, config.Link);
        using var slowSensors = new SlowSensors(new LinuxBoard(config.GpioChip), config.Battery, config.Barometer);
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
        using var node = new RecordingNode(config.Settings, source, http, TimeProvider.System, log);
        await node.RunAsync(stop);
        if (node.SamplesRecorded == 0 && !stop.IsCancellationRequested)
        {
            throw new Seismology.BadInputException(
                $"the input {config.MiniSeedInput ?? config.CaptureInput} held no samples of {config.Settings.Station}"
            );
        }

        Console.Error.WriteLine($"{config.Settings.Station}: recorded {node.SamplesRecorded} samples");
    }

    private static PulledStream Open(string path, CancellationToken stop) =>
        PulledStream.Until(() => path == "-" ? Console.OpenStandardInput() : File.OpenRead(path), stop);
}
