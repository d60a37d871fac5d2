using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Station;

/// <summary>
/// A channel's power spectral density from Hann windows that overlap by half (Welch 1967), built up window by window.
/// </summary>
public sealed class SpectrumAnalysis
{
    private readonly SpectrumSettings settings;
    private readonly double seconds;
    private readonly double[] frequenciesHz;
    private readonly LevelHistogram[] levels;
    private readonly WindowTally tally;
    private readonly Dictionary<
        double,
        (PaddedSpectrum Spectrum, Smoothing Smoothing, ResponseTable Responses)
    > byRate = [];
    private readonly bool isGroundVelocity;
    private Channel channel;
    private UtcTime next = UtcTime.MinValue;

    /// <exception cref="BadInputException">The settings do not suit the channel.</exception>
    public SpectrumAnalysis(Channel channel, SpectrumSettings settings)
    {
        settings.Validate();
        this.channel = channel;
        isGroundVelocity = channel.IsCalibrated;
        var rate = channel.SampleRateHz;
        seconds = settings.WindowSeconds ?? UsualWindow(rate, settings);
        Limits.RequireWindow(channel.Id, seconds, rate);
        var usual = (5 / seconds, double.PositiveInfinity);
        var (low, high) = Limits.Band(channel.Id, (settings.LowHz, settings.HighHz), usual, seconds, rate);
        this.settings = settings with { WindowSeconds = seconds, LowHz = low, HighHz = high };
        frequenciesHz = Smoothing.LogGrid(low, high, 50);
        levels = Array.ConvertAll(frequenciesHz, _ => new LevelHistogram());
        tally = new WindowTally(channel.Id);
    }

    /// <exception cref="BadInputException">The channel has no usable window; the message says why.</exception>
    public static PowerSpectrum Compute(Channel channel, SpectrumSettings settings)
    {
        var longest = channel.Segments.Max(segment => segment.Count / segment.SampleRateHz);
        var window = settings.WindowSeconds ?? Math.Min(longest, UsualWindow(channel.SampleRateHz, settings));
        var analysis = new SpectrumAnalysis(channel, settings with { WindowSeconds = window });
        analysis.Update(channel);
        return analysis.Result();
    }

    /// <summary>Takes in the windows that follow the last one seen.</summary>
    public void Update(Channel grown)
    {
        channel = grown;
        foreach (var span in channel.Spans)
        {
            var start = UtcTime.Max(span.Start, next);
            for (
                ;
                start.AddSeconds(seconds - 1 / channel.SampleRateHz) <= span.End;
                start = start.AddSeconds(seconds / 2))
            {
                if (channel.WindowAt(start, seconds) is { } window)
                {
                    Add(window);
                    next = start.AddSeconds(seconds / 2);
                }
            }
        }
    }

    /// <exception cref="BadInputException">There is no usable window yet; the message says why.</exception>
    public PowerSpectrum Result()
    {
        if (tally[WindowFault.None] == 0)
        {
            throw tally.Warnings().FirstOrDefault() is { } fault
                ? new BadInputException(fault.Message, fault.Code)
                : new BadInputException(
                    $"{channel.Id}: no spectrum, because no unbroken stretch is as long as a window of {seconds:0.##} s",
                    WarningCode.ShortRecord);
        }

        var curve = frequenciesHz.Zip(levels, (hz, level) =>
            new SpectrumPoint(hz, level.Mean, level.At(0.1), level.At(0.5), level.At(0.9)));
        return new PowerSpectrum(
            channel.Id,
            isGroundVelocity,
            tally[WindowFault.None],
            [.. curve],
            settings,
            [.. channel.Warnings(), .. tally.Warnings()]);
    }

    private static double UsualWindow(double sampleRateHz, SpectrumSettings settings) =>
        Math.Clamp(Math.Max(1024 / sampleRateHz, 5 / (settings.LowHz ?? double.PositiveInfinity)), 60, 86_400);

    private void Add(Window window)
    {
        var samples = window.Read();
        if (tally.Add(window.Start, Conditioning.Inspect(samples)) != WindowFault.None)
        {
            return;
        }

        if (!byRate.TryGetValue(window.SampleRateHz, out var tools))
        {
            Limits.RequireWindow(channel.Id, seconds, window.SampleRateHz);
            var spectrum = new PaddedSpectrum(window.Count, window.SampleRateHz, 1, 1);
            tools = (
                spectrum,
                Smoothing.KonnoOhmachi(frequenciesHz, spectrum.StepHz, spectrum.Bins, settings.Smoothing),
                new(spectrum.StepHz));
            byRate[window.SampleRateHz] = tools;
        }

        var density = new double[tools.Smoothing.Bins];
        tools.Spectrum.Density(samples, density);
        tools.Responses.RemoveFromPower(isGroundVelocity ? window.Segment.Response : null, density);
        tally.CompareWithNoise(window, samples);
        foreach (var (histogram, level) in levels.Zip(tools.Smoothing.Apply(density)))
        {
            histogram.Add(level);
        }
    }
}
