using System.CommandLine;
using Groundhum.Protocol;
using Groundhum.Seismology.Station;

namespace Groundhum.Cli.Commands;

internal static class SpectrumCommand
{
    public static Command Create()
    {
        var window = Options.Number(
            "--window",
            "S",
            "Window length. [default: 60, or what the rate and the record call for]");
        var smoothing = Options.Number(
            "--smoothing",
            "B",
            "Konno-Ohmachi bandwidth; smaller is smoother. [default: 40]");
        var low = Options.Number("--fmin", "HZ", "Lowest frequency. [default: 5 periods to a window]");
        var high = Options.Number("--fmax", "HZ", "Highest frequency. [default: 0.4 of the sample rate]");
        var command = new Command("spectrum", "Power spectral density of each channel, with percentiles over time.")
        {
            window,
            smoothing,
            low,
            high,
        };
        var (input, output) = (new Input(command), new Output(command));
        command.SetAction(parsed =>
        {
            var settings = new SpectrumSettings
            {
                WindowSeconds = parsed.GetValue(window),
                LowHz = parsed.GetValue(low),
                HighHz = parsed.GetValue(high),
            };
            settings = settings with { Smoothing = parsed.GetValue(smoothing) ?? settings.Smoothing };
            settings.Validate();
            var recordings = input.Open(parsed);
            Output.Warn(recordings.Warnings);
            var spectra = Input.Each(
                recordings.Channels(input.Span(parsed)),
                channel => SpectrumAnalysis.Compute(channel, settings),
                (channel, error) =>
                    new PowerSpectrum(channel.Id, false, 0, [], settings, [error.AsWarning(channel.Id.Station)]));
            var warnings = spectra.SelectMany(spectrum => spectrum.Warnings).ToList();
            var channels = spectra.Where(spectrum => spectrum.Windows > 0).Select(SpectrumReport.From).ToList();
            Output.Warn(warnings);
            output.Show(
                parsed,
                new { Channels = channels, Warnings = recordings.Warnings.Concat(warnings) },
                () =>
                    Output.Table(
                        ["channel", "windows", "band (Hz)", "peak (Hz)", "median there"],
                        channels.Select(Cells)),
                files => channels.ForEach(files.Write));
        });
        return command;
    }

    private static string[] Cells(SpectrumReport spectrum) =>
        [
            spectrum.Id,
            $"{spectrum.Windows}",
            $"{spectrum.Settings.FminHz:G3} to {spectrum.Settings.FmaxHz:0.###}",
            spectrum.PredominantFrequencyHz is { } peak ? $"{peak:G3}" : "none",
            spectrum.Curve.FirstOrDefault(point => point.FrequencyHz == spectrum.PredominantFrequencyHz) is { } top
                ? $"{10 * Math.Log10(top.P50):0.0} dB re 1 {spectrum.Unit}"
                : "",
        ];
}
