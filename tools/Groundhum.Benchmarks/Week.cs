using System.Diagnostics;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Faults;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Benchmarks;

/// <summary>
/// Seven days on one node with three channels at 100 Hz and no gateway, stepped in this process five minutes at a
/// time. Memory is the live managed heap at the end of a day.
/// </summary>
internal static class Week
{
    private const int RateHz = 100;
    private const int StepSeconds = 300;
    private const int StepsInDay = 86_400 / StepSeconds;

    // Enough rounds for a node to check two days of its archive against its stored hours.
    private const int CatchUpRounds = 40;

    private static readonly UtcTime Start = UtcTime.StartOf(new DateOnly(2026, 1, 1));

    public static IEnumerable<string> Run(string scratch)
    {
        int[] lengths = [1, 2, 7];
        var folders = lengths.ToDictionary(days => days, days => Path.Combine(scratch, $"week-{days}"));
        Record(folders[1], 1);
        Record(folders[2], 2);
        var days = Record(folders[7], 7);
        var (one, two, seven) = (Restart(folders[1]), Restart(folders[2]), Restart(folders[7]));

        yield return "| Measure | Early | Day 7 | Ratio |";
        yield return "|---|---|---|---|";
        yield return Row("Live heap (MB), against day 2", days[1].Megabytes, days[6].Megabytes);
        yield return Row("Analysis of a day (s), against day 2", days[1].Seconds, days[6].Seconds);
        yield return Row("Start until recording (ms), against 1 day", one.StartMs, seven.StartMs);
        yield return Row("Check of earlier hours (ms), against 1 day", one.CheckMs, seven.CheckMs);
        yield return Row("Check of earlier hours (ms), against 2 days", two.CheckMs, seven.CheckMs);
    }

    private static string Row(string name, double early, double late) =>
        $"| {name} | {early:0.0} | {late:0.0} | {late / early:0.00} |";

    private static RecordingNode Open(string folder, HttpClient http, TimeProvider time) =>
        new(new("W", folder, null), new TimedSamples(_ => []), http, time, NullLogger.Instance);

    private static List<(double Megabytes, double Seconds)> Record(string folder, int days)
    {
        using var http = new HttpClient();
        var time = new SteppedTime();
        using var node = Open(folder, http, time);
        var (random, tending) = (new Random(1), new Stopwatch());
        var counts = new int[StepSeconds * RateHz];
        var results = new List<(double, double)>();
        for (var step = 0; step < days * StepsInDay; step++)
        {
            var size = (int)(40 + 20 * Math.Cos(Math.Tau * step / StepsInDay));
            foreach (var axis in "ZNE")
            {
                for (var at = 0; at < counts.Length; at++)
                {
                    counts[at] = random.Next(-size, size);
                }

                var id = new ChannelId("XX", "W", "", $"HH{axis}");
                node.Recorder.Write(new SampleBlock(id, Start.AddSeconds(step * StepSeconds), RateHz, counts));
            }

            node.Recorder.Commit();
            time.Seconds += StepSeconds;
            tending.Start();
            node.Tend(isFinal: false);
            tending.Stop();

            // Just before midnight, when the day's summary and index are at their largest.
            if (step % StepsInDay == StepsInDay - 2)
            {
                results.Add((GC.GetTotalMemory(forceFullCollection: true) / 1e6, tending.Elapsed.TotalSeconds));
                tending.Reset();
            }
        }

        // With no samples left to give, this stops the node in order.
        node.RunAsync(CancellationToken.None).GetAwaiter().GetResult();
        return results;
    }

    /// <summary>The least of three starts.</summary>
    private static (double StartMs, double CheckMs) Restart(string folder)
    {
        var runs = Enumerable.Range(0, 3).Select(_ =>
        {
            using var http = new HttpClient();
            var watch = Stopwatch.StartNew();
            using var node = Open(folder, http, new SteppedTime());
            node.Tend(isFinal: false);
            var started = watch.Elapsed.TotalMilliseconds;
            for (var round = 0; round < CatchUpRounds; round++)
            {
                node.Tend(isFinal: false);
            }

            return (Start: started, Check: watch.Elapsed.TotalMilliseconds - started);
        }).ToList();
        return (runs.Min(run => run.Start), runs.Min(run => run.Check));
    }
}
