using System.Text.Json;
using Groundhum.Formats;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.EndToEnd.Tests;

public sealed class DemoTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // One station starts 1 µs before the grid.
    private static (ChannelId, UtcTime, long, double) Extent(Channel channel) =>
        (channel.Id, channel.Spans.Single().Start.RoundTo(10_000), channel.SampleCount, channel.SampleRateHz);

    private static double[] BandPassed(Channel channel) =>
        Enumerable
            .Range(0, 9)
            .Aggregate(channel.Samples()[100..^100], (x, pass) =>
                [.. x.Zip(x.Skip(1), (a, b) => pass == 0 ? b - a : (a + b) / 2)]);

    private void AssertEverySampleArrived(JsonElement demo, int nodes)
    {
        Assert.Equal(nodes, demo.List("nodes").Count);
        Assert.All(demo.List("nodes"), node =>
            Assert.Equal(node.Number("samples_recorded"), node.Number("samples_at_gateway")));
        Assert.Equal(
            demo.List("nodes").SelectMany(node => TestNode.Contents(scratch[$"nodes/{node.Text("station")}/archive"])),
            TestNode.Contents(scratch["gateway/archive"]));
    }

    [Fact]
    public async Task Wellington_goes_through_nine_nodes_and_meets_the_published_curve()
    {
        var ground = Shelf.Data("wellington/ring50");

        var demo = (await Cli.Groundhum("demo", "--ground", ground, "--data", scratch.Root, "--exit", "--json")).Json;
        var spac = (
            await Cli.Groundhum("spac", scratch["gateway/archive"], "--stations", $"{ground}/stations.csv", "--json")
        ).Json;

        AssertEverySampleArrived(demo, 9);
        var played = Recordings.Open(ground).Channels(UtcSpan.Always);
        var archived = Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always);
        Assert.Equal(played.Select(Extent), archived.Select(Extent));
        Assert.All(archived, channel =>
            Assert.True(channel.Segments.Single().Quality is { IsClockLocked: true, TimingPercent: >= 80 }));

        // The node passes 0 to 40 Hz, so the two are compared under a binomial filter that leaves nothing above that.
        var misfit = played
            .Zip(archived)
            .Max(pair =>
            {
                var (given, kept) = (BandPassed(pair.First), BandPassed(pair.Second));
                return Math.Sqrt(given.Zip(kept, (a, b) => (a - b) * (a - b)).Sum() / given.Sum(a => a * a));
            });
        Figures.Note($"demo on wellington: waveforms through the emulated chips differ by at most {misfit:0.000%} RMS");
        Assert.InRange(misfit, 0, 0.002);

        var curve = demo.Dispersion();
        var band = curve.FindAll(point => point.Hz is >= 2.9 and <= 12.4);
        var (median, worst) = Curves.Errors(band, Curves.Through(Shelf.Numbers("wellington/rayleigh.csv")));
        Figures.Note(
            $"demo on wellington: {curve[0].Hz:0.00} to {curve[^1].Hz:0.00} Hz, median {median:0.00%}, worst {worst:0.00%}"
        );
        Assert.Equal(34, band.Count);
        Assert.InRange(median, 0, 0.04);
        Assert.InRange(worst, 0, 0.10);
        Assert.Equal(
            curve.Select(p => (p.Hz, Math.Round(p.Velocity, 5))),
            spac.Dispersion().Select(p => (p.Hz, Math.Round(p.Velocity, 5))));
    }

    [Fact]
    public async Task Recordings_in_floats_at_an_odd_rate_are_played_too()
    {
        var demo = (
            await Cli.Groundhum(
                "demo",
                "--ground",
                Shelf.Data("sesame/array"),
                "--data",
                scratch.Root,
                "--exit",
                "--json")).Json;

        AssertEverySampleArrived(demo, 14);
        Assert.All(Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always), c =>
            Assert.Equal(800.0 / 7, c.SampleRateHz));
        var band = demo.Dispersion().Where(point => point.Hz is >= 5 and <= 11);
        Assert.InRange(
            Curves
                .Errors(
                    band,
                    Curves.Through([
                        [5, 209],
                        [7, 193],
                        [10, 189],
                    ]))
                .Worst,
            0,
            0.03);
    }

    [Fact]
    public async Task The_published_programs_find_the_built_in_site()
    {
        var demo = (
            await Run.Of(
                Cli.Published("groundhum"),
                [
                    "demo",
                    "--node-binary",
                    Cli.Published("groundhum-node"),
                    "--data",
                    scratch.Root,
                    "--out",
                    scratch["out"],
                    "--exit",
                    "--json",
                ])).Json;
        var hv = (await Cli.Groundhum("hv", scratch["nodes/N01/archive"], "--json")).Json;

        AssertEverySampleArrived(demo, 10);
        Assert.All(demo.List("nodes"), node => Assert.Equal(3 * 180_000, node.Number("samples_at_gateway")));
        Assert.Equal(Site.BuiltInResonanceHz, demo.Number("f0_hz"), 0.04);
        Assert.Equal(hv.Number("f0_hz"), demo.List("nodes")[0].Number("f0_hz"), 1e-9);
        Assert.InRange(Curves.Errors(demo.Dispersion(), Site.BuiltIn.RayleighVelocity).Median, 0, 0.02);
        Assert.True(File.Exists(scratch["nodes/N01/node.db"]) && File.Exists(scratch["out/dispersion.png"]));
    }

    [Fact]
    public async Task Gaps_moves_and_stations_that_no_node_could_record_keep_their_samples_and_times()
    {
        // N02 has a short gap and a long one; N03 runs too fast for the chips.
        var traces = Signals
            .Play(Site.BuiltIn, Layouts.Ring(20, 2), 30, seed: 1)
            .Where(trace =>
                trace.Id.Station != "N02"
                || trace.Start.SecondsSince(Signals.Start) is < 100 or (> 200 and < 400) or > 1400)
            .Select(trace => trace.Id.Station != "N03" ? trace : trace with { SampleRateHz = 1000 });
        scratch.Write("ground/all.mseed", Signals.MiniSeed(traces));
        scratch.Write("ground/Stations.CSV", "station,x_m,y_m\nN01,0,0\nN02,0,10");

        var run = await Cli.Groundhum(
            "demo",
            "--ground",
            scratch["ground"],
            "--data",
            scratch.Root,
            "--exit",
            "--json");

        AssertEverySampleArrived(run.Json, 3);
        Assert.Contains("N03 is played as timed samples", run.Errors);
        Assert.Equal(
            Recordings.Open(scratch["ground"]).Channels(UtcSpan.Always).SelectMany(channel => channel.Spans),
            Recordings.Open(scratch["gateway/archive"]).Channels(UtcSpan.Always).SelectMany(channel => channel.Spans));
    }

    [Fact]
    public async Task A_night_of_field_faults_loses_only_the_power_cut_and_says_so()
    {
        var run = await Cli.Groundhum(
            "demo",
            "--faults",
            "field",
            "--minutes",
            "15",
            "--data",
            scratch.Root,
            "--exit",
            "--json");

        AssertEverySampleArrived(run.Json, 10);
        var seconds = run.Json.List("nodes").Select(node => node.Number("samples_at_gateway") / 300).Order().ToList();
        Assert.InRange(seconds[0], 900 - 25 - 5 - 1, 900 - 25);
        Assert.All(seconds[1..], whole => Assert.Equal(900, whole));
        Assert.Matches("s of samples are missing from .*: the node lost its power", run.Errors);
        Assert.Contains("The gateway is restarted", run.Errors);
        Assert.InRange(Curves.Errors(run.Json.Dispersion(), Site.BuiltIn.RayleighVelocity).Median, 0, 0.02);
    }

    [Fact]
    public async Task A_seed_gives_one_result_and_a_used_folder_is_refused()
    {
        string[] brief = ["demo", "--minutes", "4", "--seed", "5", "--exit", "--json"];

        var first = (await Cli.Groundhum([.. brief, "--data", scratch.Root])).Json.Dispersion();
        var second = (await Cli.Groundhum(brief)).Json.Dispersion();
        var again = await Cli.Groundhum([.. brief, "--data", scratch.Root]);

        Assert.NotEmpty(first);
        Assert.Equal(first.Select(p => Math.Round(p.Velocity, 5)), second.Select(p => Math.Round(p.Velocity, 5)));
        Assert.Equal(2, again.Status);
        Assert.Contains("already holds recordings", again.Errors);
    }
}
