using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Groundhum.Formats;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Surveys;
using Groundhum.Node;
using Groundhum.Protocol;
using Groundhum.Reports;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator;
using Groundhum.Simulator.Ground;

namespace Groundhum.Cli.Commands;

/// <summary>What came out of playing a ground through nodes and a gateway, as the gateway's API tells it.</summary>
internal sealed record DemoRun(SurveyReport Survey, IReadOnlyList<HvReport> Hv, IReadOnlyList<DemoRun.NodeCount> Nodes)
{
    public static async Task<DemoRun> PlayAsync(
        string name,
        IGround ground,
        DemoFolder folder,
        DemoGateway gateway,
        SimulatedArray array,
        CancellationToken stop)
    {
        gateway.Server.PutSurvey("demo", Gateway.Surveys.Survey.From(name, ground.Layout, UtcSpan.Always));
        Console.Error.WriteLine(
            $"Recording {ground.Span.Seconds / 60:0.#} min on {array.Stations.Count()} emulated nodes");
        var shown = 0;
        async Task Progress(double share)
        {
            for (; shown < (int)(share * 5); shown++)
            {
                Console.Error.WriteLine($"  {(shown + 1) * 20}%");
                await (array.HasFieldFaults && shown == 2 ? gateway.RestartAsync() : Task.CompletedTask);
            }
        }

        await array.RunAsync(new LineLog(Console.Error), Progress, stop);

        var address = gateway.LocalAddress;
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        var survey = await CurrentSurveyAsync(http, stop);
        if (survey.Array is null)
        {
            Output.Warn(ground.Warnings);
            throw new Seismology.BadInputException($"the nodes' data reached the gateway, but {survey.NoCurveBecause}");
        }

        var nodes = (await http.GetFromJsonAsync<NodeList>("api/nodes", ReportJson.Options, stop))!.Nodes;

        foreach (var node in nodes)
        {
            var log = await http.GetFromJsonAsync<EventList>(
                $"api/nodes/{node.Station}/events",
                ReportJson.Options,
                stop);
            log!
                .Events.FindAll(entry => array.HasFieldFaults && entry.Kind is "gap" or "part" or "repair")
                .ForEach(entry => Console.Error.WriteLine($"{node.Station}: {entry.Message}"));
        }

        var (recorded, archived) = (Samples(folder.Nodes), Samples(folder.Gateway));
        return new DemoRun(
            survey with
            {
                Warnings = [.. ground.Warnings, .. survey.Warnings],
            },
            [.. nodes.Select(node => node.Hv).OfType<HvReport>()],
            [
                .. nodes.Select(node => new NodeCount(
                    node.Station,
                    recorded.GetValueOrDefault(node.Station),
                    archived.GetValueOrDefault(node.Station),
                    node.Hv?.F0Hz)),
            ]);
    }

    public JsonObject Json()
    {
        var json = JsonSerializer.SerializeToNode(Survey, ReportJson.Options)!.AsObject();
        json["nodes"] = JsonSerializer.SerializeToNode(Nodes, ReportJson.Options);
        return json;
    }

    public IEnumerable<string> Summary() =>
        Summaries
            .Of(Survey)
            .Prepend(
                $"{Nodes.Count} nodes recorded {Nodes.Sum(node => node.SamplesRecorded):N0} samples; "
                    + $"the gateway holds {Nodes.Sum(node => node.SamplesAtGateway):N0}");

    private static async Task<SurveyReport> CurrentSurveyAsync(HttpClient http, CancellationToken stop)
    {
        while (true)
        {
            if (
                await http.GetFromJsonAsync<SurveyStatus>("api/surveys/demo", ReportJson.Options, stop) is
                { IsCurrent: true } status)
            {
                return status.Result;
            }

            await Task.Delay(100, stop);
        }
    }

    // Counted from the files themselves, not from what either side believes.
    private static Dictionary<string, long> Samples(string folder) =>
        Recordings
            .Open(folder)
            .Files.SelectMany(file => file.Runs)
            .GroupBy(run => run.Id.Station)
            .ToDictionary(station => station.Key, station => station.Sum(run => (long)run.Count));

    internal sealed record NodeCount(
        string Station,
        long SamplesRecorded,
        long SamplesAtGateway,
        [property: System.Text.Json.Serialization.JsonPropertyName("f0_hz")] double? F0Hz);

    private sealed record EventList(List<NodeEvent> Events);

    private sealed record NodeList(List<NodeStatus> Nodes);
}
