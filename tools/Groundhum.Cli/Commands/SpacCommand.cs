using System.CommandLine;
using Groundhum.Formats.Tables;
using Groundhum.Reports;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Station;

namespace Groundhum.Cli.Commands;

internal static class SpacCommand
{
    public static Command Create()
    {
        var stations = Options.Path(
            "--stations",
            "CSV",
            "Positions: station, x_m, y_m or station, latitude, longitude.",
            isRequired: true);
        var method = Options.Choice<SpacMethod>(
            "--method",
            "Fit all pairs, invert rings, or pick zeros and turning points.");
        var window = Options.Number("--window", "S", "Window length. [default: 20.48, longer for arrays over 200 m]");
        var reject = Options.Choice<Rejection>("--reject", "Leave out windows with transients.");
        var low = Options.Number("--fmin", "HZ", "Report nothing below this frequency.");
        var high = Options.Number("--fmax", "HZ", "Report nothing above this frequency.");
        var sigma = Options.Number("--max-sigma", "PERCENT", "Report no point less certain than this. [default: 3]");
        var doubtful = new Option<bool>("--use-doubtful-time")
        {
            Description = "Keep samples whose recorder flagged their time as doubtful.",
        };
        var command = new Command(
            "spac",
            "Rayleigh phase velocity from an array's vertical channels, where the array resolves it.")
        {
            stations,
            method,
            window,
            reject,
            low,
            high,
            sigma,
            doubtful,
        };
        var (input, output) = (new Input(command), new Output(command));
        command.SetAction(parsed =>
        {
            var settings = new SpacSettings
            {
                Method = parsed.GetValue(method),
                WindowSeconds = parsed.GetValue(window),
                Reject = parsed.GetValue(reject),
                UsesDoubtfulTime = parsed.GetValue(doubtful),
                LowHz = parsed.GetValue(low),
                HighHz = parsed.GetValue(high),
                LargestRelativeSigma = parsed.GetValue(sigma) / 100 ?? new SpacSettings().LargestRelativeSigma,
            };
            var analysis = new SpacAnalysis(StationTable.Read(parsed.GetRequiredValue(stations)), settings);
            var recordings = input.Open(parsed);
            Output.Warn(recordings.Warnings);
            var result = analysis.Update(recordings.Channels(input.Span(parsed)));
            Output.Warn(result.Warnings);
            var report = SpacReport.From(result, recordings.Warnings);
            output.Show(
                parsed,
                report,
                () => Summaries.Of(report),
                files =>
                {
                    files.Write(report);
                    files.Write(result.Coherencies);
                });
        });
        return command;
    }
}
