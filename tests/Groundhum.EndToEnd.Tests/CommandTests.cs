using System.Globalization;
using Groundhum.Formats.Tables;
using Groundhum.Simulator.Ground;

namespace Groundhum.EndToEnd.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public CommandTests()
    {
        var layout = Layouts.Ring(30, 3);
        foreach (var station in Signals.Play(Site.BuiltIn, layout, 12, seed: 1).GroupBy(trace => trace.Id.Station))
        {
            scratch.Write($"site/{station.Key}.mseed", Signals.MiniSeed(station));
        }

        CsvFile.Write(
            scratch["site/stations.csv"],
            ["station", "x_m", "y_m"],
            layout.Placements.Select(at => new object[] { at.Station, at.EastM, at.NorthM }));
        scratch.Write("empty", "");
    }

    public void Dispose() => scratch.Dispose();

    private Task<Run> Groundhum(string line) => Run.Of("dotnet", [Cli.Dll, .. line.Split(' ')], scratch.Root);

    [Fact]
    public async Task Info_agrees_with_ObsPy_on_every_miniSEED_2_file()
    {
        var folder = Shelf.Data("formats");
        var expected = File.ReadLines($"{folder}/expected.csv")
            .Where(line => line.StartsWith("mseed/", StringComparison.Ordinal))
            .Select(line => line.Split(','))
            .ToList();

        var info = (await Cli.Groundhum(["info", .. expected.Select(row => $"{folder}/{row[0]}"), "--json"])).Json;

        Assert.Equal(23, expected.Count);
        Assert.Equal(expected.Count, info.List("segments").Count);
        Assert.DoesNotContain(info.List("warnings"), warning => warning.Text("code") == "damaged_record");
        string[] numbers = ["sample_rate_hz", "samples", "first", "last", "min", "max", "sum"];
        foreach (var (row, segment) in expected.Zip(info.List("segments")))
        {
            Assert.Equal(
                ($"{folder}/{row[0]}", row[1], row[2]),
                (segment.Text("file"), segment.Text("id"), segment.Text("start_utc")));
            Assert.Equal(
                row[3..],
                numbers.Select(name => segment.Number(name).ToString("G10", CultureInfo.InvariantCulture)));
        }
    }

    [Fact]
    public async Task Start_and_end_trim_the_data()
    {
        var info = (
            await Groundhum("info site/N01.mseed --start 2026-03-01T11:01+09:00 --end 2026-03-01T02:03:00Z --json")
        ).Json;

        Assert.All(info.List("segments"), s =>
            Assert.Equal(("2026-03-01T02:01:00.000000Z", 12_000), (s.Text("start_utc"), s.Number("samples"))));
    }

    [Fact]
    public async Task One_bad_station_among_several_is_reported_and_the_rest_are_analysed()
    {
        scratch.Write(
            "site/lone",
            Signals.MiniSeed(new Seismology.Signal.Trace(Signals.Id("LONE"), Signals.Start, 100, [1, 2, 3])));

        var run = await Groundhum("hv site --json");

        var stations = run.Json.List("stations");
        Assert.Equal(System.Text.Json.JsonValueKind.Null, stations[0].GetProperty("f0_hz").ValueKind);
        Assert.All(stations[1..], station => Assert.Equal(Site.BuiltInResonanceHz, station.Number("f0_hz"), 0.12));
        Assert.Contains(run.Json.List("warnings"), w =>
            (w.Text("code"), w.Text("station")) == ("unmatched_station", "LONE"));
        Assert.Contains("warning: LONE has no north channel", run.Errors);
    }

    [Theory]
    [InlineData(
        "info site",
        "segments",
        "file,id,start_utc,sample_rate_hz,samples,first,last,min,max,sum,timing_quality,time_doubtful")]
    [InlineData("spectrum site/N01.mseed", "spectrum-XX.N01..HHZ", "frequency_hz,psd,psd_p10,psd_p50,psd_p90")]
    [InlineData("hv site/N01.mseed", "hv", "frequency_hz,hv,sigma_ln")]
    [InlineData(
        "spac site --stations site/stations.csv --method rings",
        "dispersion",
        "frequency_hz,velocity_m_s,sigma_m_s")]
    public async Task Out_gets_the_table_that_the_JSON_holds_and_a_figure(string line, string name, string header)
    {
        var json = (await Groundhum($"{line} --out out --json")).Json;

        var rows = name switch
        {
            "segments" or "dispersion" => json.List(name),
            "hv" => json.List("curve"),
            _ => json.List("channels")[2].List("curve"),
        };
        Assert.NotEmpty(rows);
        Assert.Equal(
            [
                header,
                .. rows.Select(row =>
                    string.Join(',', header.Split(',').Select(field => row.GetProperty(field).GetRawText().Trim('"')))),
            ],
            File.ReadAllLines(scratch[$"out/{name}.csv"]));
        Assert.Equal(name != "segments", File.Exists(scratch[$"out/{name}.png"]));
    }

    [Theory]
    [InlineData("info empty", "empty is empty")]
    [InlineData("hv site/stations.csv", "site/stations.csv is not a miniSEED 2 file")]
    [InlineData("spectrum nowhere", "nowhere: there is no such file")]
    [InlineData("hv site --window 0", "the window, in seconds, must be from")]
    [InlineData("hv site --window abc", "--window takes a number")]
    [InlineData("hv site --windw 30", "--windw is not an option")]
    [InlineData("hv site --reject maybe", "--reject takes auto or none")]
    [InlineData("hv site --start 2030-01-01", "the data runs from 2026-03-01T02:00:00")]
    [InlineData("hv site --start 2026-03-02 --end 2026-03-01", "is not after the start")]
    [InlineData("hv site --out empty", "empty")]
    [InlineData("spac site", "--stations")]
    [InlineData("spac site --stations empty", "empty is empty")]
    [InlineData("spac site --stations site/N01.mseed", "is not a text file")]
    [InlineData("gateway --data empty", "empty cannot be used for data")]
    [InlineData("gateway --data g --listen 8420", "cannot listen on '8420'")]
    [InlineData("demo --ground . --exit", "stations.csv: there is no such file")]
    [InlineData("demo --minutes 0 --exit", "--minutes must be above 0")]
    public async Task Bad_input_exits_with_2_and_its_cause(string line, string cause)
    {
        var run = await Groundhum(line);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(cause, run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
    }

    [Fact]
    public async Task The_gateway_serves_its_survey_until_it_is_told_to_stop()
    {
        using var gateway = Run.Start(
            "dotnet",
            [Cli.Dll, "gateway", "--data", "g", "--listen", "http://127.0.0.1:0", "--stations", "site/stations.csv"],
            scratch.Root);
        try
        {
            var address = (await gateway.StandardError.ReadLineAsync())!.Split(' ')[^1];
            Assert.Equal("Press Ctrl-C to stop.", await gateway.StandardError.ReadLineAsync());
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });

            Assert.Contains("\"station\":\"N04\"", await http.GetStringAsync($"{address}api/surveys/site"));
            await Run.Of("sh", ["-c", $"kill -TERM {gateway.Id}"]);
            await gateway.WaitForExitAsync();
            Assert.Equal(0, gateway.ExitCode);
        }
        finally
        {
            gateway.Kill();
        }
    }
}
