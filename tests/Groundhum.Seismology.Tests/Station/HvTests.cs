using Groundhum.Formats;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;
using Groundhum.Simulator.Ground;

namespace Groundhum.Seismology.Tests.Station;

public class HvTests
{
    private static readonly Site Quiet = Site.BuiltIn with { VehiclesPerMinute = 0, IncoherentNoise = _ => 0 };

    private static Trace[] Record(Site site, double minutes = 30, int seed = 1) =>
        [
            .. Channel
                .Assemble(
                    Signals.Play(site, Layouts.Named([(0, 0), (9, 0)]), minutes, seed).Where(t => t.Id.Station == "N01")
                )
                .Select(channel => new Trace(channel.Id, Signals.Start, 100, channel.Samples())),
        ];

    private static Sensor SensorOf(IEnumerable<Trace> traces, UtcSpan? span = null) =>
        Sensor.Group(Channel.Assemble(traces, span)).Single();

    private static HvResult Hv(IEnumerable<Trace> traces, HvSettings? settings = null) =>
        HvAnalysis.Compute(SensorOf(traces), settings ?? new HvSettings());

    [Theory]
    [InlineData("hv/hvsrpy.csv", HorizontalMean.Geometric, 0.2, 20, 0.714)]
    [InlineData("hv/geopsy.hv", HorizontalMean.Quadratic, 0.3, 40, 0.708)]
    public void A_real_record_matches_a_peer_at_its_settings(
        string peer,
        HorizontalMean mean,
        double low,
        double high,
        double f0)
    {
        var sensor = Sensor.Group(Recordings.Open(Shelf.Data("hv")).Channels(UtcSpan.Always)).Single();

        var result = HvAnalysis.Compute(
            sensor,
            new HvSettings
            {
                Reject = Rejection.None,
                Horizontal = mean,
                LowHz = low,
                HighHz = high,
            });

        var (median, worst) = Curves.Errors(
            result.Curve.Select(p => (p.FrequencyHz, p.Hv)),
            Curves.Through(Shelf.Numbers(peer)));
        Figures.Note(
            $"hv against {peer}: f0 {result.Peak!.FrequencyHz:0.000} Hz, median {median:0.00%}, worst {worst:0.00%}");
        Assert.Equal(30, result.WindowsUsed);
        Assert.Equal(f0, result.Peak.FrequencyHz, 0.03 * f0);
        Assert.InRange(median, 0, 0.02);
    }

    [Fact]
    public void The_scatter_over_windows_matches_hvsrpy()
    {
        var sensor = Sensor.Group(Recordings.Open(Shelf.Data("hv")).Channels(UtcSpan.Always)).Single();
        var expected = Curves.Through(Shelf.Numbers("hv/hvsrpy.csv").Select(row => new[] { row[0], row[2] }));

        var curve = HvAnalysis.Compute(sensor, new HvSettings { Reject = Rejection.None }).Curve;

        Assert.InRange(Curves.Errors(curve.Select(p => (p.FrequencyHz, p.SigmaLn)), expected).Median, 0, 0.02);
    }

    [Fact]
    public void Horizontals_that_are_multiples_of_the_vertical_give_their_mean()
    {
        var vertical = Signals.WhiteNoise(12_000, 100, seed: 1);
        Trace Scaled(string code, double gain) =>
            new(Signals.Id("A", code), Signals.Start, 100, [.. vertical.Select(v => v * gain)]);
        Trace[] traces = [Scaled("HHZ", 1), Scaled("HH1", 2), Scaled("HH2", 8)];

        Assert.All(Hv(traces).Curve, point => Assert.Equal(4, point.Hv, 1e-9));
        Assert.All(Hv(traces, new HvSettings { Horizontal = HorizontalMean.Quadratic }).Curve, point =>
            Assert.Equal(Math.Sqrt(34), point.Hv, 1e-9));
    }

    [Fact]
    public void A_planted_resonance_is_found_and_passes_every_criterion()
    {
        var result = Hv(Record(Quiet));

        Assert.Equal(Site.BuiltInResonanceHz, result.Peak!.FrequencyHz, 0.06);
        Assert.InRange(result.Peak.SigmaHz, 0.01, 0.2);
        Assert.True(result.Sesame is { Reliable: true, Clear: true });
        Assert.Equal(30, result.WindowsUsed);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Flat_ground_and_a_rise_to_the_edge_have_no_clear_peak()
    {
        var flat = Hv(Record(Quiet with { Hv = _ => 1 }));
        var tilting = Hv(Record(Quiet with { Hv = hz => 1 + 3 / hz }));

        Assert.Equal((null, null), (flat.Peak, tilting.Peak));
        Assert.Contains("stays under 2", flat.NoPeakBecause);
        Assert.Contains("edge of the band", tilting.NoPeakBecause);
    }

    [Fact]
    public void A_resonance_is_found_below_a_higher_rise_from_wind() =>
        Assert.Equal(
            Site.BuiltInResonanceHz,
            Hv(Record(Quiet with { Hv = hz => Quiet.Hv(hz) + 0.4 / (hz * hz) })).Peak!.FrequencyHz,
            0.06);

    [Fact]
    public void A_machine_line_is_not_taken_for_the_resonance()
    {
        var traces = Record(Quiet)
            .Select(trace =>
                trace.Id.Channel == "HHZ"
                    ? trace
                    : trace with
                    {
                        Samples =
                        [
                            .. trace.Samples.Select((value, i) => value + 40_000 * Math.Sin(Math.Tau * 8.2 * i / 100)),
                        ],
                    });

        var result = Hv(traces);

        Assert.Equal(Site.BuiltInResonanceHz, result.Peak!.FrequencyHz, 0.06);
        Assert.Contains("8.20 Hz", result.Warnings.Single(warning => warning.Code == WarningCode.MachineLine).Message);
    }

    [Fact]
    public void A_line_on_all_components_that_notches_the_peak_is_reported()
    {
        var traces = Record(Quiet)
            .Select(trace =>
                trace with
                {
                    Samples =
                    [
                        .. trace.Samples.Select((value, i) => value + 8000 * Math.Sin(Math.Tau * 2.05 * i / 100)),
                    ],
                });

        Assert.Contains("2.05 Hz is a machine's, and so near the peak", Hv(traces).Warnings.Single().Message);
    }

    [Fact]
    public void Windows_with_footsteps_are_left_out_and_listed()
    {
        var traces = Record(Quiet);
        foreach (var minute in new[] { 3, 4, 17 })
        {
            Signals.WhiteNoise(150, 60_000, minute).CopyTo(traces[0].Samples, minute * 6000 + 2000);
        }

        var result = Hv(traces);

        Assert.Equal((30, 27), (result.Windows, result.WindowsUsed));
        Assert.Equal(
            [(180.0, 120.0), (1020, 60)],
            result.LeftOut.Select(part => (part.Span.Start.SecondsSince(Signals.Start), part.Span.Seconds)));
        Assert.Equal(30, Hv(traces, new HvSettings { Reject = Rejection.None }).WindowsUsed);
    }

    [Fact]
    public void A_NaN_costs_its_window_and_is_named()
    {
        var traces = Record(Quiet, minutes: 12);
        traces[1].Samples[7000] = double.NaN;

        var result = Hv(traces);

        Assert.Equal(11, result.WindowsUsed);
        Assert.Contains("XX.N01..HHN holds NaN", result.Warnings.Single().Message);
        Assert.All(result.Curve, point => Assert.True(double.IsFinite(point.Hv)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_channel_that_is_constant_or_only_flickers_is_named_dead(double flicker)
    {
        var traces = Record(Quiet, minutes: 5);
        traces[2] = traces[2] with { Samples = Signals.WhiteNoise(30_000, flicker, seed: 5) };

        Assert.Contains("XX.N01..HHZ is dead", Assert.Throws<BadInputException>(() => Hv(traces)).Message);
    }

    [Fact]
    public void What_keeps_a_sensor_from_any_window_is_named()
    {
        var traces = Record(Quiet, minutes: 2);
        var late = traces[0] with { Start = Signals.Start.AddSeconds(500) };
        string Refusal(IEnumerable<Trace> given, HvSettings? settings = null) =>
            Assert.Throws<BadInputException>(() => Hv(given, settings)).Message;

        Assert.Contains("no east channel", Refusal(traces[1..]));
        Assert.Contains("no time in common", Refusal([late, .. traces[1..]]));
        Assert.Contains("shorter than a window of 300 s", Refusal(traces, new HvSettings { WindowSeconds = 300 }));
        Assert.Contains("needs one rate", Refusal([traces[0] with { SampleRateHz = 50 }, .. traces[1..]]));
        Assert.Contains("sampled at 100 Hz", Refusal(traces, new HvSettings { HighHz = 60 }));
    }

    [Fact]
    public void A_growing_record_gives_what_the_whole_gives()
    {
        var traces = Record(Site.BuiltIn, minutes: 15);
        var growing = new HvAnalysis(SensorOf(traces), new HvSettings());
        for (var seconds = 37; seconds < 950; seconds += 37)
        {
            growing.Update(SensorOf(traces, new UtcSpan(Signals.Start, Signals.Start.AddSeconds(seconds))));
        }

        Assert.Equal(Hv(traces).Curve, growing.Result().Curve);
    }

    [Fact]
    public void A_site_has_a_resonance_only_where_half_of_its_stations_agree()
    {
        Assert.Equal(2.0, SiteResonance.Of([1.9, 2.0, 2.1, 9, null]).F0Hz);
        Assert.Equal("1 of 3 stations show a clear peak", SiteResonance.Of([2.0, null, null]).NoneBecause);
        Assert.Null(SiteResonance.Of([1.0, 3.0, 9.0]).F0Hz);
    }
}
