using System.CommandLine;
using Groundhum.Gateway.Trust;

namespace Groundhum.Cli.Commands;

internal static class JoinCodeCommand
{
    public static Command Create()
    {
        var data = Options.Path("--data", "DIR", "The gateway's folder.", isRequired: true);
        var renew = new Option<bool>("--new") { Description = "End the old code. Nodes that have joined stay." };
        var command = new Command("join-code", "Print the code with which nodes join a gateway.") { data, renew };
        command.SetAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(data);
            if (!Directory.Exists(folder))
            {
                Console.Error.WriteLine($"warning: {folder} is new; the code fits only a gateway started on it");
            }

            Console.WriteLine(GatewayIdentity.JoinCodeOf(folder, parsed.GetValue(renew)));
        });
        return command;
    }
}
