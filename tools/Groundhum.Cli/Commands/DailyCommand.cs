using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;

namespace Groundhum.Cli.Commands;

internal static partial class DailyCommand
{
    // No time zone lies farther from UTC.
    private const int FarthestHours = 14;

    public static Command Create()
    {
        var offset = new Option<string>("--utc-offset")
        {
            Description = "Local time less UTC, such as +09:00 or -03:30. [default: +00:00]",
            HelpName = "+HH:MM",
        };
        var bands = new Option<string>("--bands")
        {
            Description = "Frequency bands in hertz, such as 0.1-0.5,2-8. [default: by the sample rate]",
            HelpName = "LOW-HIGH,...",
        };
        var command = new Command("daily", "The strength and local hour of the daily cycle in each frequency band.")
        {
            offset,
            bands,
        };
        var (input, output) = (new Input(command), new Output(command));
        command.SetAction(parsed =>
        {
            var utcOffset = ParseOffset(parsed.GetValue(offset) ?? "0");
            var asked = parsed.GetValue(bands) is { } list ? Band.ParseList(list) : null;
            var span = input.Span(parsed);
            var recordings = input.Open(parsed);
            var channels = Sensor.Group(recordings.Channels(span)).SelectMany(sensor => sensor.Channels).ToList();
            var (report, levels) = Analyse(channels, asked, utcOffset);
            report = report with { Warnings = [.. recordings.Warnings, .. report.Warnings] };
            Output.Warn(report.Warnings);
            output.Show(parsed, report, () => Summary(report), files => files.Write(report, levels));
        });
        return command;
    }

    private static (DailyReport, List<HourLevel>) Analyse(
        List<Channel> channels, IReadOnlyList<Band>? asked, TimeSpan utcOffset)
    {
        var wanted = new List<(string Id, Band Band)>();
        var tooHigh = new Dictionary<(string Id, Band Band), DataWarning>();
        var levels = new List<HourLevel>();
        var warnings = new List<DataWarning>();
        foreach (var channel in channels)
        {
            var (id, rate) = (channel.Id.ToString(), channel.Segments.Max(segment => segment.SampleRateHz));
            var bands = asked ?? Band.For(rate);
            var meter = new BandMeter(channel.Id, bands);
            wanted.AddRange(bands.Select(band => (id, band)));
            levels.AddRange(meter.Measure(channel));
            warnings.AddRange(channel.Warnings().Concat(meter.Warnings));
            foreach (var band in bands.Where(band => band.HighHz > rate / 2))
            {
                tooHigh[(id, band)] = new DataWarning(
                    WarningCode.UnmatchedStation,
                    channel.Id.Station,
                    $"{id} cannot give {band}: it is sampled at {rate:0.###} Hz, which ends at half that");
            }
        }

        if (wanted.TrueForAll(tooHigh.ContainsKey))
        {
            throw new BadInputException(
                tooHigh.Values.FirstOrDefault()?.Message ?? "no channel is sampled fast enough for the usual bands");
        }

        var report = DailyReport.From(wanted, levels, utcOffset);
        var rows = report.Bands.Select(row =>
            tooHigh.TryGetValue((row.Id, new Band(row.LowHz, row.HighHz)), out var why)
                ? row with { NoPeakBecause = why.Message, NoRatioBecause = why.Message }
                : row);
        warnings.AddRange(tooHigh.Values.Concat(report.Warnings));
        return (report with { Bands = [.. rows], Warnings = warnings }, levels);
    }

    private static TimeSpan ParseOffset(string text)
    {
        if (OffsetPattern().Match(text) is { Success: true, Groups: var parts })
        {
            var size = new TimeSpan(Number(parts[2].Value), Number("0" + parts[3].Value), 0);
            if (size.TotalHours <= FarthestHours)
            {
                return parts[1].Value == "-" ? -size : size;
            }
        }

        throw new BadInputException($"--utc-offset takes hours and minutes from -14:00 to +14:00, not '{text}'");

        static int Number(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);
    }

    private static IEnumerable<string> Summary(DailyReport report) =>
        Output.Table(
            ["channel", "band", "hours", "strength", "day/night",
                $"peak (UTC{report.Settings.UtcOffsetH:+0.##;-0.##})"],
            report.Bands.Select(band => new[]
            {
                band.Id,
                new Band(band.LowHz, band.HighHz).ToString(),
                band.HoursUsed > 0 ? $"{band.HoursUsed} of {band.Hours}" : $"{band.Hours}",
                band.Strength is null ? "-" : $"{band.Strength:0.00} ± {band.StrengthSigma:0.00}",
                band.DayNightRatio is { } ratio ? $"{ratio:0.00} ± {ratio * band.DayNightSigmaLn:0.00}" : "-",
                band.PeakHourLocal is { } hour
                    ? $"{TimeSpan.FromHours(hour):hh\\:mm} ± {60 * band.PeakHourSigmaH:0} min"
                    : $"none: {band.NoPeakBecause}",
            }));

    [GeneratedRegex(@"\A([+-]?)([0-9]{1,2})(?::?([0-5][0-9]))?\z")]
    private static partial Regex OffsetPattern();
}
