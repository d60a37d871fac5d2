using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Groundhum.Formats;
using Groundhum.Gateway;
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
        GatewayServer gateway,
        string? nodeBinary,
        int seed,
        CancellationToken stop)
    {
        var address = new Uri(gateway.Address.AbsoluteUri.Replace("0.0.0.0", "127.0.0.1").Replace("[::]", "[::1]"));
        var array = new SimulatedArray(ground, folder.Nodes, address, seed) { NodeBinary = nodeBinary };
        gateway.PutSurvey("demo", Gateway.Surveys.Survey.From(name, ground.Layout, UtcSpan.Always));
        Console.Error.WriteLine(
            $"Recording {ground.Span.Seconds / 60:0.#} min on {array.Stations.Count()} nodes, with emulated chips and GPS"
        );
        await array.RunAsync(new LineLog(Console.Error), Progress(), stop);

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        var survey = await CurrentSurveyAsync(http, stop);
        if (survey.Array is null)
        {
            Output.Warn(ground.Warnings);
            throw new Seismology.BadInputException($"the nodes' data reached the gateway, but {survey.NoCurveBecause}");
        }

        var nodes = (await http.GetFromJsonAsync<NodeList>("api/nodes", ReportJson.Options, stop))!.Nodes;

        // Counted from the files themselves, not from what either side believes.
        var archived = Recordings
            .Open(Path.Combine(folder.Gateway, "archive"))
            .Files.SelectMany(file => file.Runs)
            .ToLookup(run => run.Id.Station);
        return new DemoRun(
            survey with
            {
                Warnings = [.. ground.Warnings, .. survey.Warnings],
            },
            [.. nodes.Select(node => node.Hv).OfType<HvReport>()],
            [
                .. nodes.Select(node => new NodeCount(
                    node.Station,
                    node.Health.SamplesRecorded,
                    archived[node.Station].Sum(run => (long)run.Count),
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

    private static Action<double> Progress()
    {
        var shown = 0;
        return share =>
        {
            if ((int)(share * 5) > shown)
            {
                shown = (int)(share * 5);
                Console.Error.WriteLine($"  {shown * 20}%");
            }
        };
    }

    internal sealed record NodeCount(
        string Station,
        long SamplesRecorded,
        long SamplesAtGateway,
        [property: System.Text.Json.Serialization.JsonPropertyName("f0_hz")] double? F0Hz);

    private sealed record NodeList(List<NodeStatus> Nodes);
}
