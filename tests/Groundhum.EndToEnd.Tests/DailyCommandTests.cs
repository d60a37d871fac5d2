using System.Text.Json;
using Groundhum.Seismology.Signal;

namespace Groundhum.EndToEnd.Tests;

public sealed class DailyCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_peak_is_in_local_time_and_a_band_beyond_the_rate_is_null()
    {
        // The record starts at 02:00 UTC and is loudest at 17:00 UTC, which is 13:30 at -03:30.
        var samples = Signals.WhiteNoise(3 * 86_400, 1000, seed: 1)
            .Select((noise, second) => noise * (1 + 0.5 * Math.Cos(Math.Tau * (second / 3600.0 - 15) / 24)));
        var file = scratch.Write("a.mseed", Signals.MiniSeed(new Trace(Signals.Id(), Signals.Start, 1, [.. samples])));

        var run = await Cli.Groundhum(
            "daily", file, "--utc-offset", "-03:30", "--bands", "0.1-0.5,2-8", "--json", "--out", scratch["out"]);

        var bands = JsonElement.Parse(run.Output).List("bands");
        Assert.Equal("XX.A..HHZ", bands[0].Text("id"));
        Assert.Equal(13.5, bands[0].Number("peak_hour_local"), 0.1);
        Assert.Equal(0.5, bands[0].Number("strength"), 0.02);
        Assert.Equal(JsonValueKind.Null, bands[1].GetProperty("strength").ValueKind);
        Assert.Equal(1 + 72, File.ReadAllLines(scratch["out/hours.csv"]).Length);
    }

    [Theory]
    [InlineData("--bands", "8-2")]
    [InlineData("--bands", "0.1-0.5,")]
    [InlineData("--bands", "2-8")]
    [InlineData("--utc-offset", "Tokyo")]
    [InlineData("--utc-offset", "+25:00")]
    public async Task A_bad_flag_ends_with_status_2(string flag, string value)
    {
        var trace = new Trace(Signals.Id(), Signals.Start, 1, Signals.WhiteNoise(1000, 100, seed: 1));

        var run = await Cli.Groundhum("daily", scratch.Write("a.mseed", Signals.MiniSeed(trace)), flag, value);

        Assert.Equal(2, run.Status);
        Assert.StartsWith("error: ", run.Errors);
    }
}
