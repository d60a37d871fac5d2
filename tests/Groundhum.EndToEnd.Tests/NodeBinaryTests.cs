using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Groundhum.Formats;
using Groundhum.Gateway;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.EndToEnd.Tests;

/// <summary>
/// The NativeAOT programs, in which LiteDB and the device bindings can fail where no other test would see.
/// </summary>
public sealed class NodeBinaryTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    public void Dispose()
    {
        http.Dispose();
        scratch.Dispose();
    }

    private static string[] Arm64(string program)
    {
        var folder = Environment.GetEnvironmentVariable("GROUNDHUM_ARM64");
        Assert.SkipWhen(
            folder is null,
            "the arm64 programs are tested by tools/test, where there are a cross linker and qemu");
        return RuntimeInformation.OSArchitecture == Architecture.Arm64
            ? [Path.Combine(folder, program)]
            :
            [
                Shelf.Tool("qemu-aarch64-static"),
                "-L",
                "/usr/aarch64-linux-gnu",
                "-E",
                $"LD_LIBRARY_PATH={folder}/../arm64-libraries/usr/lib/aarch64-linux-gnu",
                Path.Combine(folder, program),
            ];
    }

    private static async Task<T> Eventually<T>(Func<Task<T>> look, Func<T, bool> isThere)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        T seen;
        while (!isThere(seen = await look()))
        {
            await Task.Delay(100, patience.Token);
        }

        return seen;
    }

    private Task<GatewayServer> StartGateway() =>
        GatewayServer.StartAsync(scratch["gateway"], "http://127.0.0.1:0", TimeProvider.System, NullLogger.Instance);

    [Fact]
    public async Task The_arm64_node_records_analyses_stores_and_syncs()
    {
        var (rig, node) = (Arm64("groundhum-rig"), Arm64("groundhum-node"));
        await using var gateway = await StartGateway();
        var config = scratch.Write(
            "node/node.toml",
            $"station = \"ARM\"\ngateway = \"{gateway.Address}\"\n[input]\ncapture = \"../capture\"");
        async Task RunNode()
        {
            var run = await Run.Of(node[0], [.. node[1..], "run", "--config", config]);
            Assert.True(run.Status == 0 && !run.Errors.Contains("error"), run.Errors);
        }

        await Run.Of("sh", ["-c", "\"$@\" capture 250 >capture", "sh", .. rig], scratch.Root);
        await RunNode();

        var megabytes = new FileInfo(node[^1]).Length / 1e6;
        Figures.Note($"arm64 node binary: {megabytes:0.0} MB");
        Assert.InRange(megabytes, 1, 20);
        Assert.Equal(TestNode.Contents(scratch["node/data/archive"]), TestNode.Contents(scratch["gateway/archive"]));
        Assert.Equal(TestNode.Contents(scratch["node/data/sensors"]), TestNode.Contents(scratch["gateway/sensors"]));

        // The rig plays 1 mV at 7 Hz, rising through zero at each whole second, across the new year.
        var vertical = Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always)[2];
        var window = vertical.WindowAt(UtcTime.Parse("2026-12-31T23:58:20Z"), 200)!.Value.Read();
        double Part(Func<double, double> wave) =>
            2 * window.Select((value, i) => value * wave(Math.Tau * 7 * i / 100)).Average();
        Assert.Equal(1e-3, Part(Math.Sin) * 1.2 / 32 / (1 << 23), 1e-6);
        Assert.InRange(Math.Abs(Part(Math.Cos) / Part(Math.Sin)) / (Math.Tau * 7), 0, 10e-6);

        var onBoard = JsonDocument
            .Parse(await http.GetStringAsync($"{gateway.Address}api/nodes/ARM/summaries"))
            .RootElement.List("summaries")
            .Single();
        var here = (await Cli.Groundhum("hv", scratch["gateway/archive"], "--json")).Json;
        Assert.Equal("(m/s)^2/Hz", onBoard.List("spectra")[0].Text("unit"));
        Assert.Equal(4, onBoard.GetProperty("hv").Number("windows"));
        Assert.All(here.List("curve").Zip(onBoard.GetProperty("hv").List("curve")), pair =>
            Assert.Equal(pair.First.Number("hv"), pair.Second.Number("hv"), 1e-6));

        // A second start reads its database back: a new gateway gets the stored summary.
        await using var fresh = await GatewayServer.StartAsync(
            scratch["fresh"],
            "http://127.0.0.1:0",
            TimeProvider.System,
            NullLogger.Instance);
        File.WriteAllText(config, $"station = \"ARM\"\ngateway = \"{fresh.Address}\"\n[input]\nminiseed = \"../more\"");
        scratch.Write(
            "more",
            Signals.MiniSeed(new Seismology.Signal.Trace(Signals.Id("ARM"), Signals.Start, 100, [1, 2, 3])));
        await RunNode();
        Assert.Equal(
            2,
            JsonDocument
                .Parse(await http.GetStringAsync($"{fresh.Address}api/nodes/ARM/summaries"))
                .RootElement.List("summaries")
                .Count);
    }

    [Fact]
    public async Task Every_driver_works_in_an_arm64_build()
    {
        var rig = Arm64("groundhum-rig");

        var run = await Run.Of(rig[0], [.. rig[1..], "check"]);

        Assert.True(run.Status == 0, run.Output + run.Errors);
        Assert.All(["ADS131M04", "ADS1256", "ADXL355", "ADS1115", "12.40 V", "1013.0 hPa"], found =>
            Assert.Contains(found, run.Output));
    }

    [Fact]
    public async Task Check_says_what_to_look_at_on_a_machine_with_nothing_wired()
    {
        var config = scratch.Write(
            "node.toml",
            "station = \"A\"\n[adc]\nspi_bus = 77\n[gps]\nport = \"/dev/no-receiver\"");

        var run = await Run.Of(Cli.Published("groundhum-node"), ["check", "--config", config]);

        Assert.Equal(1, run.Status);
        Assert.Matches(@"fault +digitizer .*/dev/spidev77\.0.*config\.txt", run.Output);
        Assert.Matches("fault +gps .*/dev/no-receiver", run.Output);
    }

    [Fact]
    public async Task Capture_is_a_process_of_its_own_that_is_restarted_and_goes_with_the_node()
    {
        var binary = Cli.Published("groundhum-node");
        await using var gateway = await StartGateway();
        var config = scratch.Write(
            "node.toml",
            $"station = \"A\"\ngateway = \"{gateway.Address}\"\n[adc]\nspi_bus = 77\n[gps]\nport = \"none\"");
        using var node = Run.Start(binary, ["run", "--config", config]);
        Task<int> Capture(int other) =>
            Eventually(
                () =>
                    Task.FromResult(
                        Directory
                            .GetDirectories("/proc")
                            .Select(folder =>
                                int.TryParse(Path.GetFileName(folder), out var id) && IsCaptureOf(node, id) ? id : 0)
                            .FirstOrDefault(id => id != 0 && id != other)),
                id => id != 0);
        try
        {
            await Eventually(
                () => http.GetStringAsync($"{gateway.Address}api/nodes"),
                nodes => nodes.Contains("/dev/spidev77.0"));
            var first = await Capture(0);
            Process.GetProcessById(first).Kill();
            var second = await Capture(first);

            await Run.Of("sh", ["-c", $"kill -TERM {node.Id}"]);
            await node.WaitForExitAsync();

            Assert.Equal(0, node.ExitCode);
            Assert.False(IsCaptureOf(node, second));
            Assert.Contains("capture ended with status 137", await node.StandardError.ReadToEndAsync());
        }
        finally
        {
            node.Kill(entireProcessTree: true);
        }
    }

    private static bool IsCaptureOf(Process node, int id)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/cmdline")
                .EndsWith($"capture\0--parent\0{node.Id}\0", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
