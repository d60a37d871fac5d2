using System.Diagnostics;
using System.Globalization;

namespace Groundhum.Benchmarks;

/// <summary>What a whole process took.</summary>
internal readonly record struct Cost(double Seconds, double PeakMegabytes)
{
    /// <summary>The least of three runs.</summary>
    public static Cost Of(string program, params string[] arguments)
    {
        var runs = Enumerable.Range(0, 3).Select(_ => Once(program, arguments)).ToList();
        return new Cost(runs.Min(run => run.Seconds), runs.Min(run => run.PeakMegabytes));
    }

    /// <summary>
    /// Waits for a process to end well, and gives the most memory that it had resident, in megabytes.
    /// </summary>
    public static double PeakUntilExit(Process process)
    {
        var peak = 0.0;
        while (!process.WaitForExit(5))
        {
            peak = Math.Max(peak, PeakOf(process.Id));
        }

        return process.ExitCode == 0
            ? peak
            : throw new InvalidOperationException(
                $"{process.StartInfo.FileName} ended with status {process.ExitCode}.");
    }

    public static double PeakOf(int processId)
    {
        try
        {
            var line = File.ReadLines($"/proc/{processId}/status")
                .FirstOrDefault(entry => entry.StartsWith("VmHWM:", StringComparison.Ordinal));
            return line is null ? 0 : double.Parse(line[6..^2], CultureInfo.InvariantCulture) * 1024 / 1e6;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private static Cost Once(string program, string[] arguments)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        process.BeginOutputReadLine();
        var peak = PeakUntilExit(process);
        return new Cost(watch.Elapsed.TotalSeconds, peak);
    }
}
