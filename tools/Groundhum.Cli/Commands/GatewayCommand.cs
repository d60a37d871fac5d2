using System.CommandLine;
using System.Net;
using Groundhum.Formats.Tables;
using Groundhum.Gateway;
using Groundhum.Gateway.Network;
using Groundhum.Gateway.Surveys;
using Groundhum.Gateway.Trust;
using Groundhum.Node;
using Groundhum.Storage;

namespace Groundhum.Cli.Commands;

internal static class GatewayCommand
{
    public static Command Create()
    {
        var data = Options.Path("--data", "DIR", "The folder for the archive and the database.", isRequired: true);
        var listen = new Option<string>("--listen")
        {
            Description = "Where to serve, with TLS on the next port; http://0.0.0.0:8420 lets the network in.",
            HelpName = "URL",
            DefaultValueFactory = _ => GatewayServer.UsualAddress,
        };
        var stations = Options.Path(
            "--stations",
            "CSV",
            "Set the survey 'site' to these positions, from --start to --end.");
        var distrust = new Option<bool>("--distrust-loopback")
        {
            Description = "Make callers on this machine log in and join too, as is needed behind a proxy.",
        };
        var command = new Command(
            "gateway",
            "Take in what nodes record, assemble surveys and serve the page, until stopped.")
        {
            data,
            listen,
            stations,
            distrust,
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
                    parsed.GetRequiredValue(listen),
                    new TrustSettings { TrustsLoopback = !parsed.GetValue(distrust) });
                if (survey is not null)
                {
                    gateway.PutSurvey("site", survey);
                }

                using var beacon = new GatewayBeacon(
                    IPAddress.Parse(gateway.SyncAddress.DnsSafeHost),
                    gateway.SyncAddress.Port,
                    problem => Console.Error.WriteLine($"warning: {problem}"));
                await ServeAsync(stop);
            });
        return command;
    }

    /// <summary>Starts a gateway and says where it is.</summary>
    public static async Task<GatewayServer> StartAsync(string dataFolder, string listen, TrustSettings? trust = null)
    {
        var gateway = await GatewayServer.StartAsync(
            dataFolder,
            listen,
            TimeProvider.System,
            new LineLog(Console.Error),
            trust: trust);
        Console.Error.WriteLine($"The gateway is at {gateway.Address}");
        if (!gateway.Address.IsLoopback || trust is { TrustsLoopback: false })
        {
            Console.Error.WriteLine($"Nodes send to {gateway.SyncAddress}, which also serves the page with TLS.");
            Console.Error.WriteLine($"For their code, run: groundhum join-code --data {dataFolder}");
        }

        if (gateway.NewPassword is { } password)
        {
            Console.Error.WriteLine($"The password is {password} (shown only now; groundhum password sets another)");
        }

        return gateway;
    }

    public static async Task ServeAsync(CancellationToken stop)
    {
        Console.Error.WriteLine("Press Ctrl-C to stop.");
        await ServiceNotifier.FromEnvironment().ServeAsync("serving", stop);
    }
}
