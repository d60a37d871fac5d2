using System.Net;
using System.Net.Http.Json;
using Groundhum.Gateway.Surveys;
using Groundhum.Reports;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.Gateway.Tests;

public sealed class SurveyTests : IDisposable
{
    private static readonly ArrayLayout Layout = Layouts.Ring(30, 3);
    private static readonly List<Trace> Ground = [.. Signals.Play(Site.BuiltIn, Layout, 15, seed: 1)];
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private Task Record(TestGateway gateway, string station) =>
        TestNode.RecordAsync(TestNode.Settings(station, scratch[station], gateway.Server.Address), Ground);

    [Fact]
    public async Task A_survey_grows_as_nodes_report_and_is_the_same_after_a_restart()
    {
        var expected = Spac.Compute(Layout, Channel.Assemble(Ground), new SpacSettings()).Dispersion;
        void AssertComplete(SurveyReport report)
        {
            Assert.Equal(
                expected.Select(p => Math.Round(p.VelocityMS, 5)),
                report.Dispersion.Select(p => Math.Round(p.VelocityMS, 5)));
            Assert.Equal(Site.BuiltInResonanceHz, report.F0Hz!.Value, 0.06);
        }

        await using (var gateway = await TestGateway.StartAsync(scratch["gateway"]))
        {
            await gateway.Http.PutAsJsonAsync(
                "api/surveys/a",
                Survey.From("A", Layout, UtcSpan.Always),
                ReportJson.Options);
            var pairs = new List<int?>();
            foreach (var placement in Layout.Placements)
            {
                await Record(gateway, placement.Station);
                pairs.Add((await gateway.CurrentAsync("a")).Array?.Pairs);
            }

            Assert.Equal([null, 1, 3, 6], pairs);
            AssertComplete(await gateway.CurrentAsync("a"));
        }

        await using var restarted = await TestGateway.StartAsync(scratch["gateway"]);
        AssertComplete(await restarted.CurrentAsync("a"));
        Assert.Contains(
            "\"samples_recorded\":270000,\"backlog_bytes\":0",
            await restarted.Http.GetStringAsync("api/nodes"));
    }

    [Fact]
    public async Task A_survey_from_a_table_keeps_to_its_time_and_can_be_deleted()
    {
        await using var gateway = await TestGateway.StartAsync(scratch["gateway"]);
        await Task.WhenAll(Record(gateway, "N01"), Record(gateway, "N02"));

        await gateway.Http.PutAsync(
            "api/surveys/b?end=2026-03-01T02:05:00Z",
            new StringContent("Station;X;Y\nN01;0;0\nN02;0;15,0"));

        var report = await gateway.CurrentAsync("b");
        Assert.All(report.Stations, station => Assert.InRange(station.Windows, 27, 28));
        Assert.Equal(15, report.Array!.ApertureM);
        Assert.Null(report.F0Hz);
        Assert.Equal(HttpStatusCode.NoContent, (await gateway.Http.DeleteAsync("api/surveys/b")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await gateway.Http.GetAsync("api/surveys/b")).StatusCode);
    }

    [Theory]
    [InlineData("text/csv", "station,x_m,y_m\nA,0,0\nB,1,x", "line 3")]
    [InlineData("application/json", "{", "cannot be read")]
    [InlineData("application/json", """{"name":"a","stations":[null,null]}""", "list of stations")]
    [InlineData("application/json", """{"name":"a","stations":[{"station":"A","x_m":0}]}""", "y_m")]
    [InlineData(
        "application/json",
        """{"name":"a","stations":[{"station":"A","x_m":0,"y_m":0},{"station":"B","x_m":null,"y_m":0}]}""",
        "needs a name and a position")]
    public async Task A_faulty_survey_is_refused_with_its_cause(string type, string body, string cause)
    {
        await using var gateway = await TestGateway.StartAsync(scratch.Root);

        var response = await gateway.Http.PutAsync("api/surveys/c", new StringContent(body, null, type));

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(cause, await response.Content.ReadAsStringAsync());
        Assert.Equal("""{"surveys":[]}""", await gateway.Http.GetStringAsync("api/surveys"));
    }
}
