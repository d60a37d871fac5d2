using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.Seismology.Tests.Arrays;

public class SpacInputTests
{
    private static readonly ArrayLayout Ring = Layouts.Ring(40, 5);
    private static readonly Trace[] Clean = Field.Verticals(Site.BuiltIn, Ring, 20, seed: 1);

    private static Trace[] With(int station, Func<Trace, Trace> change) =>
        [.. Clean.Select((trace, i) => i == station ? change(trace) : trace)];

    private static Trace Cut(Trace trace, double fromSeconds, double toSeconds) =>
        Channel
            .Assemble([trace], new UtcSpan(Signals.Start.AddSeconds(fromSeconds), Signals.Start.AddSeconds(toSeconds)))
            .Single()
            .Segments.Single()
            .Read(int.MaxValue)
            .Single();

    [Fact]
    public void Stations_may_differ_in_start_length_rate_phase_and_gain()
    {
        var site = Site.BuiltIn with { HighestHz = 30 };
        var layout = Layouts.Ring(15, 5);
        int[] steps = [4, 2, 5, 4, 3, 1];
        var traces = Field
            .Verticals(site, layout, 20, seed: 2, rateHz: 400)
            .Select(
                (trace, i) =>
                {
                    var (skip, step) = (4001 * i + 3, steps[i]);
                    var kept = trace
                        .Samples[skip..^(9000 * i + 1)]
                        .Where((_, at) => at % step == 0)
                        .Select(v => v * Math.Pow(5, i));
                    return new Trace(trace.Id, trace.Start.AddSeconds(skip / 400.0), 400.0 / step, [.. kept]);
                });

        var result = Field.Survey(layout, traces);

        Field.AssertTrue(result, site, 25);
        Assert.InRange(result.Dispersion[^1].FrequencyHz, 19, 32);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_sensors_moved_round_each_other_give_the_curve(bool keepsItsName)
    {
        var places = Layouts.Named([(0, 0), (6, 0), (5, 9), (-8, 14), (-25, 0), (0, -35), (20, 20)]);
        var traces = Field.Verticals(Site.BuiltIn, places, 90, seed: 3);
        var visits = Enumerable.Range(1, 6).Select(i => Cut(traces[i], 900 * (i - 1), 900 * i - 60)).ToList();
        var layout = !keepsItsName
            ? places
            : new ArrayLayout(
                places.Placements.Select(
                    (at, i) =>
                        i == 0
                            ? at
                            : at with
                            {
                                Station = "ROVER",
                                Span = new UtcSpan(visits[i - 1].Start, visits[i - 1].Start.AddSeconds(840)),
                            }));

        var result = Field.Survey(
            layout,
            [traces[0], .. visits.Select(t => keepsItsName ? t with { Id = Signals.Id("ROVER") } : t)]);

        Assert.Equal(6, result.Coherencies.Pairs.Count);
        Field.AssertTrue(result, Site.BuiltIn, 25);
    }

    [Fact]
    public void Data_that_arrives_late_and_out_of_order_gives_the_same_curve()
    {
        var pieces = Clean
            .SelectMany(trace => Enumerable.Range(0, 8).Select(i => Cut(trace, 150 * i, 150 * (i + 1))))
            .ToArray();
        new Random(4).Shuffle(pieces);
        var analysis = new SpacAnalysis(Ring, new SpacSettings());

        var last = Enumerable.Range(3, 6).Select(n => analysis.Update(Channel.Assemble(pieces.Take(6 * n)))).ToList()[
            ^1
        ];

        var whole = Field.Survey(Ring, Clean);
        Assert.Equal(whole.Stations, last.Stations);
        Assert.Equal(whole.Dispersion.Count, last.Dispersion.Count);
        Assert.All(whole.Dispersion.Zip(last.Dispersion), pair =>
            Assert.Equal(pair.First.VelocityMS, pair.Second.VelocityMS, 1e-6));
    }

    [Theory]
    [InlineData(WarningCode.DeadChannel)]
    [InlineData(WarningCode.ReversedPolarity)]
    [InlineData(WarningCode.IncoherentStation)]
    [InlineData(WarningCode.UnmatchedStation)]
    public void A_faulty_station_is_named_and_left_out(WarningCode fault)
    {
        var traces = With(2, trace => fault switch
            {
                WarningCode.DeadChannel => trace with { Samples = new double[trace.Count] },
                WarningCode.ReversedPolarity => trace with { Samples = [.. trace.Samples.Select(value => -value)] },
                WarningCode.IncoherentStation => trace with { Samples = Signals.WhiteNoise(trace.Count, 30, seed: 5) },
                _ => trace with { Start = trace.Start.AddSeconds(86_400) },
            });

        var result = Field.Survey(Ring, traces);

        Assert.NotEmpty(result.Warnings);
        Assert.All(result.Warnings, warning => Assert.Equal((fault, "N03"), (warning.Code, warning.Station)));
        Assert.Equal("N03", result.Stations.Single(use => use.WindowsUsed == 0).Placement.Station);
        Field.AssertTrue(result, Site.BuiltIn, 15);
    }

    [Fact]
    public void NaNs_and_a_huge_offset_cost_only_their_windows()
    {
        var traces = With(1, trace =>
            trace with
            {
                Samples = [.. trace.Samples.Select((v, i) => i == 50_000 ? double.NaN : v + (i < 3000 ? 3e6 : 0))],
            });

        var result = Field.Survey(Ring, traces);

        Assert.Contains("XX.N02..HHZ holds NaN or infinite samples in 2 of", result.Warnings.Single().Message);
        Field.AssertTrue(result, Site.BuiltIn, 20);
    }

    [Fact]
    public void A_station_missing_from_the_table_or_the_data_is_named()
    {
        var result = Field.Survey(Ring, With(5, trace => trace with { Id = Signals.Id("OTHER") }));

        Assert.Equal(
            [
                "N06 is in the stations table but has no data; it is left out",
                "OTHER has data but is not in the stations table; it is left out",
            ],
            result.Warnings.Select(warning => warning.Message));
    }

    [Fact]
    public void Names_match_with_a_network_in_any_case_and_without_leading_zeros()
    {
        var id = new ChannelId("UT", "007", "00", "BHZ");

        Assert.All(["007", "7", "ut.007", "UT_007", "UT.007.00.BHZ"], name =>
            Assert.True(new Placement(name, 0, 0).Owns(id)));
        Assert.All(["70", "XX.007", "UT.007.10"], name => Assert.False(new Placement(name, 0, 0).Owns(id)));
    }

    [Fact]
    public void What_rules_out_any_curve_is_named()
    {
        var stacked = new ArrayLayout(
            Ring.Placements.Select(at => at.Station == "N04" ? at with { EastM = 0, NorthM = 0 } : at));
        static string Refusal(ArrayLayout layout, IEnumerable<Trace> traces) =>
            Assert.Throws<BadInputException>(() => Field.Survey(layout, traces)).Message;

        Assert.Contains("N01 and N04 are at the same place", Refusal(stacked, Clean));
        Assert.Contains(
            "no time in common: N01 runs",
            Refusal(Ring, Clean.Select((t, i) => Cut(t, 100 * i, 100 * i + 90))));
        Assert.Contains("fewer than 4 usable windows", Refusal(Ring, Clean.Select(trace => Cut(trace, 0, 30))));
        Assert.Contains("needs two stations", Refusal(Ring, Clean[..1]));
        Assert.Contains(
            "several vertical channels",
            Refusal(Ring, [.. Clean, Clean[0] with { Id = Signals.Id("N01", "BHZ") }]));
    }
}
