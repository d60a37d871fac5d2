using System.CommandLine;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Cli.Commands;

internal static class HvCommand
{
    public static Command Create()
    {
        var window = Options.Number("--window", "S", "Window length. [default: 60]");
        var smoothing = Options.Number(
            "--smoothing",
            "B",
            "Konno-Ohmachi bandwidth; smaller is smoother. [default: 40]");
        var reject = Options.Choice<Rejection>("--reject", "Leave out windows with transients.");
        var horizontal = Options.Choice<HorizontalMean>("--horizontal", "The mean of the two horizontals.");
        var low = Options.Number("--fmin", "HZ", "Lowest frequency. [default: 12 periods to a window]");
        var high = Options.Number("--fmax", "HZ", "Highest frequency. [default: 20, or 0.4 of the sample rate]");
        var command = new Command("hv", "The H/V curve and the resonance frequency f0 of each three-component station.")
        {
            window,
            smoothing,
            reject,
            horizontal,
            low,
            high,
        };
        var (input, output) = (new Input(command), new Output(command));
        command.SetAction(parsed =>
        {
            var usual = new HvSettings();
            var settings = new HvSettings
            {
                WindowSeconds = parsed.GetValue(window) ?? usual.WindowSeconds,
                Smoothing = parsed.GetValue(smoothing) ?? usual.Smoothing,
                Reject = parsed.GetValue(reject),
                Horizontal = parsed.GetValue(horizontal),
                LowHz = parsed.GetValue(low),
                HighHz = parsed.GetValue(high),
            };
            settings.Validate();
            var recordings = input.Open(parsed);
            Output.Warn(recordings.Warnings);
            var stations = Input.Each(
                Sensor.Group(recordings.Channels(input.Span(parsed))),
                sensor => HvReport.From(HvAnalysis.Compute(sensor, settings)),
                (sensor, error) => HvReport.None(sensor.Name, settings, error.AsWarning(sensor.Channels[0].Id.Station))
            );
            var own = stations.SelectMany(station => station.Warnings).ToList();
            Output.Warn(own);
            var warnings = recordings.Warnings.Concat(own).ToList();
            output.Show(
                parsed,
                stations is [var only]
                    ? only with
                    {
                        Warnings = warnings,
                    }
                    : new { Stations = stations, Warnings = warnings },
                () => stations.SelectMany(Summaries.Of),
                files => files.Write(stations));
        });
        return command;
    }
}
