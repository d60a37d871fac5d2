using System.CommandLine;
using Groundhum.Gateway.Trust;

namespace Groundhum.Cli.Commands;

internal static class PasswordCommand
{
    public static Command Create()
    {
        var data = Options.Path("--data", "DIR", "The gateway's folder.", isRequired: true);

        // Never an argument, which other users of the machine and the shell's history would see.
        var given = new Option<bool>("--stdin") { Description = "Take the password from the first line of input." };
        var command = new Command("password", "Give a gateway a new password, print it, and end every login.")
        {
            data,
            given,
        };
        command.SetAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(data);
            if (!Directory.Exists(folder))
            {
                Console.Error.WriteLine($"warning: {folder} is new; the password fits only a gateway started on it");
            }

            var chosen = parsed.GetValue(given) ? Console.ReadLine() ?? "" : null;
            var password = GatewayIdentity.SetPassword(folder, chosen);
            Console.WriteLine(chosen is null ? password : "The password is set.");
        });
        return command;
    }
}
