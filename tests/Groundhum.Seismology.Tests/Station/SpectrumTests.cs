using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Seismology.Tests.Station;

public class SpectrumTests
{
    private static PowerSpectrum Of(double[] samples) =>
        SpectrumAnalysis.Compute(
            Channel.Assemble([new Trace(Signals.Id(), Signals.Start, 100, samples)]).Single(),
            new SpectrumSettings());

    [Fact]
    public void White_noise_has_a_density_of_twice_its_variance_over_the_rate()
    {
        var curve = Of(Signals.WhiteNoise(360_000, 50, seed: 1)).Curve.Where(point => point.FrequencyHz > 5).ToList();

        Assert.Equal(2 * 50 * 50 / 100.0, curve.Average(point => point.Psd), 0.5);
        Assert.All(curve, point => Assert.True(point.P10 < point.P50 && point.P50 < point.P90));
    }

    [Fact]
    public void White_noise_has_no_predominant_frequency() =>
        Assert.Null(Of(Signals.WhiteNoise(360_000, 50, seed: 1)).PredominantFrequencyHz);

    [Fact]
    public void A_sine_is_the_predominant_frequency_and_keeps_its_power()
    {
        var noise = Signals.WhiteNoise(60_000, 0.01, seed: 2);
        var spectrum = Of([.. noise.Select((value, i) => value + 10 * Math.Sin(Math.Tau * 3.3 * i / 100))]);

        var power = spectrum.Curve.Zip(spectrum.Curve.Skip(1), (a, b) =>
            (a.Psd + b.Psd) / 2 * (b.FrequencyHz - a.FrequencyHz));
        Assert.Equal(3.3, spectrum.PredominantFrequencyHz!.Value, 0.08);
        Assert.Equal(10 * 10 / 2.0, power.Sum(), 1.0);
    }

    [Fact]
    public void A_loud_minute_lifts_the_mean_but_not_the_median()
    {
        var samples = Signals.WhiteNoise(360_000, 50, seed: 3);
        Signals.WhiteNoise(6000, 5000, seed: 4).CopyTo(samples, 100_000);

        var point = Of(samples).Curve[^1];

        Assert.Equal(50, point.P50, 3.0);
        Assert.True(point.Psd > 5000);
    }
}
