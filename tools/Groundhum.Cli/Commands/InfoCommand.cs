using System.CommandLine;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Cli.Commands;

internal static class InfoCommand
{
    public static Command Create()
    {
        var command = new Command("info", "List the unbroken segments in recordings, with their values as stored.");
        var (input, output) = (new Input(command), new Output(command));
        command.SetAction(parsed =>
        {
            var span = input.Span(parsed);
            var recordings = input.Open(parsed);
            var rows = (
                from file in recordings.Files
                from channel in file
                    .Runs.GroupBy(run => run.Id)
                    .OrderBy(runs => runs.Key.ToString(), StringComparer.Ordinal)
                from whole in Segment.Chain(channel)
                let segment = whole.Within(span)
                where segment is not null
                select (File: file.Path, Segment: segment, Values: SampleStatistics.Of(segment))).ToList();
            List<DataWarning> warnings =
            [
                .. recordings.Warnings,
                .. recordings.Channels(span).SelectMany(channel => channel.Warnings()),
                .. rows.Where(row => row.Values.NotFinite > 0)
                    .Select(row => new DataWarning(
                        WarningCode.DamagedRecord,
                        row.Segment.Id.Station,
                        $"{row.File}: {row.Segment.Id} holds {row.Values.NotFinite} NaN or infinite sample(s)")),
            ];
            var segments = rows.ConvertAll(row => new Row(
                row.File,
                row.Segment.Id.ToString(),
                row.Segment.Span.Start,
                row.Segment.SampleRateHz,
                row.Segment.Count,
                row.Values.First,
                row.Values.Last,
                row.Values.Min,
                row.Values.Max,
                row.Values.Sum,
                row.Segment.Quality.TimingPercent,
                row.Segment.Quality.IsTimeDoubtful));
            Output.Warn(warnings);
            output.Show(
                parsed,
                new { Segments = segments, Warnings = warnings },
                () =>
                    Output.Table(
                        ["channel", "start", "Hz", "samples", "seconds", "min", "max", "file"],
                        segments.Select(Cells)),
                files =>
                    files.Table(
                        "segments",
                        [
                            "file",
                            "id",
                            "start_utc",
                            "sample_rate_hz",
                            "samples",
                            "first",
                            "last",
                            "min",
                            "max",
                            "sum",
                            "timing_quality",
                            "time_doubtful",
                        ],
                        segments.Select(s =>
                            new object?[]
                            {
                                s.File,
                                s.Id,
                                s.StartUtc,
                                s.SampleRateHz,
                                s.Samples,
                                s.First,
                                s.Last,
                                s.Min,
                                s.Max,
                                s.Sum,
                                s.TimingQuality,
                                s.TimeDoubtful,
                            })));
        });
        return command;
    }

    private static string[] Cells(Row row) =>
        [
            row.Id,
            $"{row.StartUtc}",
            $"{row.SampleRateHz:0.#####}",
            $"{row.Samples}",
            $"{row.Samples / row.SampleRateHz:0.###}",
            $"{row.Min:G10}",
            $"{row.Max:G10}",
            row.File,
        ];

    private sealed record Row(
        string File,
        string Id,
        UtcTime StartUtc,
        double SampleRateHz,
        long Samples,
        double First,
        double Last,
        double Min,
        double Max,
        double Sum,
        int? TimingQuality,
        bool TimeDoubtful);
}
