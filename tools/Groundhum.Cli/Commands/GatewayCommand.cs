using System.CommandLine;
using Groundhum.Formats.Tables;
using Groundhum.Gateway;
using Groundhum.Gateway.Surveys;
using Groundhum.Node;

namespace Groundhum.Cli.Commands;

internal static class GatewayCommand
{
    public static Command Create()
    {
        var data = Options.Path("--data", "DIR", "The folder for the archive and the database.", isRequired: true);
        var listen = new Option<string>("--listen")
        {
            Description = "Where to serve; http://0.0.0.0:8420 lets nodes and phones on the network in.",
            HelpName = "URL",
            DefaultValueFactory = _ => GatewayServer.UsualAddress,
        };
        var stations = Options.Path(
            "--stations",
            "CSV",
            "Set the survey 'site' to these positions, from --start to --end.");
        var command = new Command(
            "gateway",
            "Take in what nodes record, assemble surveys and serve the page, until stopped.")
        {
            data,
            listen,
            stations,
        };
        var span = new SpanOptions(command);
        command.SetAction(
            async (parsed, stop) =>
            {
                var survey = parsed.GetValue(stations) is { } table
                    ? Survey.From("Site", StationTable.Read(table), span.Read(parsed))
                    : null;
                await using var gateway = await StartAsync(
                    parsed.GetRequiredValue(data),
                    parsed.GetRequiredValue(listen));
                if (survey is not null)
                {
                    gateway.PutSurvey("site", survey);
                }

                await ServeAsync(stop);
            });
        return command;
    }

    /// <summary>Starts a gateway and says where it is.</summary>
    public static async Task<GatewayServer> StartAsync(string dataFolder, string listen)
    {
        var gateway = await GatewayServer.StartAsync(
            dataFolder,
            listen,
            TimeProvider.System,
            new LineLog(Console.Error));
        Console.Error.WriteLine($"The gateway is at {gateway.Address}");
        if (!gateway.Address.IsLoopback)
        {
            Console.Error.WriteLine("warning: there is no login; anyone on this network can read and add data");
        }

        return gateway;
    }

    public static async Task ServeAsync(CancellationToken stop)
    {
        Console.Error.WriteLine("Press Ctrl-C to stop.");
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
