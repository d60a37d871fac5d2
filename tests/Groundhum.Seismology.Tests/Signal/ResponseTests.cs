using System.Numerics;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;
using Groundhum.Seismology.Tests.Arrays;
using Groundhum.Simulator.Ground;
using MathNet.Numerics.IntegralTransforms;

namespace Groundhum.Seismology.Tests.Signal;

public class ResponseTests
{
    private static Trace ThroughGeophone(Trace trace, double naturalHz)
    {
        var spectrum = trace.Samples.Select(value => (Complex)value).ToArray();
        Fourier.Forward(spectrum);
        foreach (var (bin, hz) in Fourier.FrequencyScale(spectrum.Length, trace.SampleRateHz).Index())
        {
            spectrum[bin] *= -hz * hz / new Complex(naturalHz * naturalHz - hz * hz, 1.4 * naturalHz * hz);
        }

        Fourier.Inverse(spectrum);
        return trace with
        {
            Samples = [.. spectrum.Select(value => value.Real)],
            Response = Response.Geophone(naturalHz, 0.7, 1),
        };
    }

    [Fact]
    public void An_array_of_unlike_geophones_gives_the_true_curve()
    {
        var layout = Layouts.Ring(40, 5);
        var traces = Field
            .Verticals(Site.BuiltIn, layout, 20, seed: 1)
            .Select((trace, i) => ThroughGeophone(trace, i % 2 == 0 ? 4.5 : 1));

        Field.AssertTrue(Field.Survey(layout, traces), Site.BuiltIn, 20);
    }

    [Fact]
    public void Unlike_geophones_on_one_station_do_not_make_a_peak()
    {
        var ground = new Trace(Signals.Id(), Signals.Start, 100, Signals.WhiteNoise(60_000, 100, seed: 1));
        var traces = "ZNE".Select(axis =>
            ThroughGeophone(ground with { Id = Signals.Id("A", $"EH{axis}") }, axis == 'Z' ? 4.5 : 2));

        var curve = HvAnalysis
            .Compute(Sensor.Group(Channel.Assemble(traces)).Single(), new HvSettings { LowHz = 1 })
            .Curve;

        Assert.All(curve, point => Assert.Equal(1, point.Hv, 0.02));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(5, false)]
    public void A_record_at_its_sensors_own_noise_says_so(double timesNoise, bool isWarned)
    {
        var trace = new Trace(
            Signals.Id(),
            Signals.Start,
            100,
            Signals.WhiteNoise(30_000, timesNoise * 2e-4 * 1e6 * Math.Sqrt(50), seed: 1))
        {
            Response = new Response(GroundUnit.Acceleration, 1e6, [], [], NoiseDensity: 2e-4),
        };

        var spectrum = SpectrumAnalysis.Compute(Channel.Assemble([trace]).Single(), new SpectrumSettings());

        Assert.Equal(isWarned, spectrum.Warnings.Any(warning => warning.Code == WarningCode.SensorNoise));
        var top = spectrum.Curve[^1];
        Assert.Equal(timesNoise * 2e-4, Math.Sqrt(top.Psd) * Math.Tau * top.FrequencyHz, timesNoise * 1e-5);
    }

    [Fact]
    public void Samples_of_doubtful_time_are_left_out_of_an_array_unless_asked_for()
    {
        var layout = Layouts.Ring(40, 5);
        var channels = Channel.Assemble(
            Field
                .Verticals(Site.BuiltIn, layout, 15, seed: 1)
                .Select((trace, i) => trace with { Quality = new SampleQuality(IsTimeDoubtful: i == 3) }));

        var careful = Spac.Compute(layout, channels, new SpacSettings());
        var trusting = Spac.Compute(layout, channels, new SpacSettings { UsesDoubtfulTime = true });

        Assert.Equal((10, 15), (careful.Coherencies.Pairs.Count, trusting.Coherencies.Pairs.Count));
        Assert.Equal(
            (WarningCode.PoorTiming, "N04"),
            (careful.Warnings.Single().Code, careful.Warnings.Single().Station));
    }

    [Theory]
    [InlineData(1.25)]
    [InlineData(2.5)]
    [InlineData(4.375)]
    [InlineData(10.0003)]
    public void The_resampler_undoes_a_droop_to_0_8_Nyquist_and_stops_all_above_Nyquist(double ratio)
    {
        static double Droop(double cycles) => Math.Pow(MathNet.Numerics.Trig.Sinc(cycles), 1.05);
        var kernel = new ResamplingKernel(ratio, Droop);
        double Worst(double cycles, double wanted)
        {
            var samples = Enumerable
                .Range(0, 2 * kernel.Reach + 30)
                .Select(i => Droop(cycles) * Math.Cos(Math.Tau * cycles * i))
                .ToArray();
            return Enumerable
                .Range(0, 40)
                .Select(step => kernel.Reach + 0.7013 * step)
                .Max(at => Math.Abs(kernel.At(samples, at) - wanted * Math.Cos(Math.Tau * cycles * at)));
        }

        Assert.All(MathNet.Numerics.Generate.LinearSpaced(60, 0, 0.4 / ratio), cycles =>
            Assert.InRange(Worst(cycles, 1), 0, 1e-3));
        Assert.All(MathNet.Numerics.Generate.LinearSpaced(300, 0.5 / ratio, 0.5), cycles =>
            Assert.InRange(Worst(cycles, 0), 0, 1e-5));
    }
}
