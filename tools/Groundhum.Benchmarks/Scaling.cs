using Groundhum.Formats.Sds;
using Groundhum.Formats.Tables;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.Benchmarks;

/// <summary>How time and memory grow with the length of a recording: four simulated stations at 100 Hz.</summary>
internal static class Scaling
{
    public static IEnumerable<string> Run(string groundhum, string scratch)
    {
        var layout = Layouts.Ring(30, 3);
        var stations = Path.Combine(scratch, "stations.csv");
        CsvFile.Write(
            stations,
            ["station", "x_m", "y_m"],
            layout.Placements.Select(at => new object[] { at.Station, at.EastM, at.NorthM }));
        var (brief, lengthy) = (Record(2), Record(20));

        yield return "| Command | 2 h | 20 h | Time ratio | Memory ratio |";
        yield return "|---|---|---|---|---|";
        string[][] commands = [["info"], ["spectrum"], ["hv"], ["spac", "--stations", stations]];
        foreach (var command in commands)
        {
            var (a, b) = (Cost.Of(groundhum, [.. command, brief]), Cost.Of(groundhum, [.. command, lengthy]));
            yield return $"| `{command[0]}` | {a.Seconds:0.0} s, {a.PeakMegabytes:0} MB "
                + $"| {b.Seconds:0.0} s, {b.PeakMegabytes:0} MB "
                + $"| {b.Seconds / a.Seconds:0.0} | {b.PeakMegabytes / a.PeakMegabytes:0.00} |";
        }

        string Record(int hours)
        {
            var folder = Path.Combine(scratch, $"{hours}h");
            var start = UtcTime.StartOf(new DateOnly(2026, 1, 1));
            using var writer = new SdsWriter(folder);
            var ground = new SyntheticGround(Site.BuiltIn, layout, new(start, start.AddSeconds(3600 * hours)), seed: 1);
            foreach (var trace in ground.Play())
            {
                writer.Write(trace.Id, trace.Start, trace.SampleRateHz, Array.ConvertAll(trace.Samples, x => (int)x));
            }

            return folder;
        }
    }
}
