using System.Diagnostics;
using System.Globalization;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;

namespace Groundhum.Benchmarks;

/// <summary>What the published node takes for three emulated channels at 500 Hz.</summary>
internal static class NodeLoad
{
    private const double Seconds = 4 * 3600;

    public static IEnumerable<string> Run(string published, string scratch)
    {
        var (captureSeconds, bytes) = Capture();
        yield return "| | |";
        yield return "|---|---|";
        yield return $"| Capture allocates, in {Seconds / 3600} h | {bytes} bytes |";
        yield return $"| Capture, with the emulator's own work | {Seconds / captureSeconds:N0} times real time |";

        var stream = Path.Combine(scratch, "capture");
        var rig = Watch(
            "/bin/sh",
            "-c",
            "exec \"$0\" capture $1 >\"$2\"",
            Path.Combine(published, "groundhum-rig"),
            $"{Seconds}",
            stream);
        foreach (var rate in new[] { 100, 200 })
        {
            var config = Path.Combine(
                Directory.CreateDirectory(Path.Combine(scratch, $"node-{rate}")).FullName,
                "node.toml");
            File.WriteAllText(config, $"station = \"N01\"\nrate_hz = {rate}\n[input]\ncapture = \"{stream}\"\n");
            var node = Watch(Path.Combine(published, "groundhum-node"), "run", "--config", config);
            yield return $"| Spool, clock, resampling to {rate} Hz, archive, spectra and H/V | {Seconds / node.Seconds:N0} times real time |";
            yield return $"| The same with capture | {Seconds / (node.Seconds + captureSeconds):N0} times real time |";
            yield return $"| Peak resident memory at {rate} Hz | {node.PeakMegabytes:0} MB, and {rig.PeakMegabytes:0} MB for capture |";
        }
    }

    private static (double CpuSeconds, long Bytes) Capture()
    {
        // The emulated receiver would allocate for its answer to the poll.
        var parts = new EmulatedParts(Receiver: new Simulator.Gps.GpsReceiverSettings { AnswersLeapCountPoll = false });
        var node = new EmulatedNode(
            new Ads131M04Settings(),
            new AnalogSignal(3, (_, _) => 1e-3),
            UtcTime.Parse("2026-03-01"),
            seed: 1,
            parts);
        using var loop = new CaptureLoop(node.Board, node.Settings, Guid.Empty, Stream.Null);
        RunUntil(600);
        var (cpu, allocated) = (Environment.CpuUsage.TotalTime, GC.GetAllocatedBytesForCurrentThread());
        RunUntil(600 + Seconds);
        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        return ((Environment.CpuUsage.TotalTime - cpu).TotalSeconds, allocated);

        void RunUntil(double seconds)
        {
            while (node.Board.Time.Seconds < seconds)
            {
                loop.Step();
            }
        }
    }

    // Processor time over all threads, so that the ratio is for one core.
    private static Cost Watch(string program, params string[] arguments)
    {
        var before = ChildrenCpuSeconds();
        using var process = Process.Start(program, arguments);
        var peak = Cost.PeakUntilExit(process);
        return new Cost(ChildrenCpuSeconds() - before, peak);
    }

    // Fields 16 and 17 of proc_pid_stat(5), in hundredths of a second.
    private static double ChildrenCpuSeconds() =>
        File.ReadAllText("/proc/self/stat")
            .Split(") ")[^1]
            .Split(' ')[13..15]
            .Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;
}
