using System.Diagnostics;
using Groundhum.Formats.Sds;
using Groundhum.Node.Checking;
using Groundhum.Node.Hardware.Linux;
using Groundhum.Node.Sync;
using Groundhum.Protocol;
using Groundhum.Seismology;

namespace Groundhum.Node.Host;

/// <summary>`groundhum-node check`: the wiring, then the board's set-up.</summary>
internal static class CheckCommand
{
    private static readonly string[] TimeDaemons = ["systemd-timesyn", "systemd-timesyncd", "chronyd", "ntpd"];

    /// <param name="path">Null to check the reference node's wiring with no settings file.</param>
    /// <returns>1 if any part has a fault.</returns>
    public static int Run(string? path, TextWriter output)
    {
        var config = path is null ? NodeConfig.Parse("station = \"CHECK\"", "node.toml") : NodeConfig.Read(path);
        var faults = 0;
        foreach (var finding in Findings(config, path))
        {
            output.WriteLine(finding);
            faults += finding.Verdict == Verdict.Fault ? 1 : 0;
        }

        output.WriteLine(faults == 0 ? "No faults." : $"{faults} fault(s).");
        return faults == 0 ? 0 : 1;
    }

    private static IEnumerable<Finding> Findings(NodeConfig config, string? path)
    {
        var board = new LinuxBoard(config.GpioChip);
        var readsChips = config is { MiniSeedInput: null, CaptureInput: null };
        Func<IEnumerable<Finding>>[] parts =
        [
            () =>
                [
                    path is null
                        ? new Finding(
                            "settings",
                            Verdict.Note,
                            "There is no node.toml, so the reference node is assumed.")
                        : new Finding(
                            "settings",
                            Verdict.Ok,
                            $"{path}: station {config.Settings.Station}, {config.Plan.RateHz} Hz"),
                ],
            () => path is null ? [] : [Storage(config.Settings.DataFolder)],
            () => readsChips ? WiringCheck.Digitizer(board, config.Capture.Digitizer, config.Plan.Channels) : [],
            () =>
                !readsChips ? []
                : config.Capture.Gps is { } gps ? WiringCheck.Gps(board, gps, config.Plan.Gps!)
                :
                [
                    new Finding(
                        "gps",
                        Verdict.Note,
                        "gps.port is \"none\", so this node can give H/V but cannot join an array."),
                ],
            () => config.Battery is { } battery ? WiringCheck.Battery(board, battery) : [],
            () => config.Barometer is { } barometer ? WiringCheck.Barometer(board, barometer) : [],
            () => config.Settings.Gateway is null ? [] : [Gateway(config.Settings, config.Link)],
            () => readsChips ? [TimeDaemon(), Priority()] : [],
        ];
        return parts.SelectMany(part => part());
    }

    private static Finding Storage(string folder)
    {
        try
        {
            using var held = DataFolder.Lock(folder);
            var free = new DriveInfo(folder).AvailableFreeSpace / 1e9;
            return new Finding("storage", free < 0.5 ? Verdict.Note : Verdict.Ok, $"{folder}: {free:0.0} GB free");
        }
        catch (BadInputException error)
        {
            return new Finding(
                "storage",
                Verdict.Fault,
                $"{error.Message}. Stop a running node before a check, or look at the key data.");
        }
    }

    private static Finding Gateway(NodeSettings settings, LinkSettings link)
    {
        var name = settings.Gateway == GatewayFinder.Unknown ? "the gateway" : $"{settings.Gateway}";
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(10));
            var fingerprint = NodeLink.JoinAsync(settings, link, patience.Token).GetAwaiter().GetResult();
            return new Finding("gateway", Verdict.Ok, $"{name} answers: joined with key {fingerprint}");
        }
        catch (LinkRefusedException refused)
        {
            var verdict = refused.Standing == Standing.Waiting ? Verdict.Note : Verdict.Fault;
            return new Finding("gateway", verdict, $"{name} answers: {refused.Message}.");
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return new Finding(
                "gateway",
                Verdict.Note,
                $"{name} does not answer ({(error is HttpRequestException ? error.Message : "timed out")}). "
                + "Look at the Wi-Fi and the gateway's --listen; the node records and sends later.");
        }
    }

    private static Finding TimeDaemon() =>
        Array.Find(TimeDaemons, name => Process.GetProcessesByName(name).Length > 0) is { } daemon
            ? new Finding(
                "clock",
                Verdict.Note,
                $"{daemon} is running, and can bend the board's clock unseen in a GPS outage. "
                + "Run: timedatectl set-ntp false")
            : new Finding("clock", Verdict.Ok, "no time daemon steers the board's clock");

    private static Finding Priority() =>
        RealTime.Request() is { Count: > 0 } refusals
            ? new Finding("real time", Verdict.Note, string.Join(' ', refusals))
            : new Finding("real time", Verdict.Ok, "priority and locked memory are granted");
}
