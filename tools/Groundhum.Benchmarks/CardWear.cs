using Groundhum.Node;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Faults;
using Groundhum.Simulator.Gps;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Benchmarks;

/// <summary>
/// What an emulated reference node writes to its card, from two hours, with every sync counted in whole pages.
/// </summary>
internal static class CardWear
{
    private const int Seconds = 2 * 3600;

    public static IEnumerable<string> Run(string scratch)
    {
        var folder = Path.Combine(scratch, "card");
        var (disk, random) = (new SimulatedDisk(folder), new Random(1));
        var settings = new NodeSettings("N01", folder, null) { Disk = disk };
        var boot = UtcTime.Parse("2026-03-10T01:00:00Z");
        using var node = new SteppedNode(
            settings,
            boot,
            (_, _) => 20_000 * (random.NextDouble() - 0.5),
            1,
            new GpsReceiverSettings(),
            null,
            NullLogger.Instance);
        var before = ProcessBytesWritten();
        for (var second = 0; second < Seconds; second++)
        {
            node.StepAsync().Wait();
        }

        // The process's own count holds the database too, which the simulated disk does not see.
        var asked = ProcessBytesWritten() - before;
        double Daily(double bytes) => bytes * 86_400 / Seconds / 1e6;
        long Size(string name) =>
            new DirectoryInfo(folder).GetFiles(name, SearchOption.AllDirectories).Sum(file => file.Length);
        yield return "| In a day, at 100 Hz on three channels | MB |";
        yield return "|---|---|";
        yield return $"| The archive grows by | {Daily(Size("*.D.*")):0} |";
        yield return $"| Bytes written: spool, archive and database | {Daily(asked):0} |";
        yield return $"| Spool and archive in whole 4 KiB pages, before the file system's journal | {Daily(disk.BytesWritten):0} |";
    }

    private static long ProcessBytesWritten() =>
        long.Parse(
            File.ReadLines("/proc/self/io").First(line => line.StartsWith("wchar:", StringComparison.Ordinal))[6..],
            null);
}
