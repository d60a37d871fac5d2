using System.CommandLine;
using System.Text.Json;
using Groundhum.Cli.Provisioning;
using Groundhum.Reports;
using Groundhum.Seismology;

namespace Groundhum.Cli.Commands;

internal sealed class ProvisionCommand
{
    private readonly Argument<string> card = new("CARD") { Description = "The card's mounted boot partition." };
    private readonly Option<string> station = Needed("--station", "The node's name, such as N01.");
    private readonly Option<string> join = Needed("--join", "The join code that the gateway shows.");
    private readonly Option<string> wifi = Needed("--wifi", "The name of the Wi-Fi to join.");
    private readonly Option<string> password = Needed("--wifi-password", "Its WPA2 password.");
    private readonly Option<string> country = new("--country") { Description = "For the radio's rules, such as JP." };
    private readonly Option<string> gateway = new("--gateway")
    {
        Description = "The gateway's address, or auto to find it by mDNS.",
        DefaultValueFactory = _ => "auto",
    };
    private readonly Option<string> binary = Options.Path("--node-binary", "FILE", "groundhum-node for linux-arm64.");
    private readonly Option<string> settings = Options.Path("--settings", "FILE", "The hardware's part of node.toml.");
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object, not the summary." };

    public static Command Create()
    {
        var own = new ProvisionCommand();
        var command = new Command("provision", "Make a fresh Raspberry Pi OS card into a node that needs no keyboard.")
        {
            own.card, own.station, own.join, own.wifi, own.password,
            own.country, own.gateway, own.binary, own.settings, own.json,
        };
        command.SetAction(own.Run);
        return command;
    }

    private static Option<string> Needed(string name, string description) =>
        new(name) { Description = description, Required = true };

    private void Run(ParseResult parsed)
    {
        var (folder, name) = (parsed.GetRequiredValue(card), parsed.GetRequiredValue(station));
        var target = new BootCard(folder);
        var address = parsed.GetRequiredValue(gateway);
        var toml = NodeToml.Compose(name, address, parsed.GetRequiredValue(join), parsed.GetValue(settings));
        var network = WifiProfile.Checked(parsed.GetRequiredValue(wifi), parsed.GetRequiredValue(password));
        var place = parsed.GetValue(country)?.ToUpperInvariant();
        if (place is not null && (place.Length != 2 || !place.All(char.IsAsciiLetter)))
        {
            throw new BadInputException($"--country takes two letters, such as JP, not '{place}'");
        }

        var program = parsed.GetValue(binary) is { } path ? File.ReadAllBytes(path) : null;
        if (program is not null && !BootCard.IsArm64Program(program))
        {
            throw new BadInputException(
                $"{parsed.GetValue(binary)} is not for a 64-bit board; 'tools/publish linux-arm64' makes one");
        }

        var files = target.Write(toml, network, place, program);
        var warnings = new List<Warning>();
        if (!target.HasProgram)
        {
            warnings.Add(new("no_node_binary", name, "without --node-binary, a fresh card will not record"));
        }

        if (place is null)
        {
            warnings.Add(new("no_wifi_country", name, "without --country, the radio may miss channels 12 and 13"));
        }

        warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning.Message}"));
        var result = new { Station = name, Gateway = address, Wifi = network.Name, Country = place, files, warnings };
        Console.WriteLine(
            parsed.GetValue(json)
                ? JsonSerializer.Serialize(result, ReportJson.Options)
                : $"{folder} is now {name}, on the Wi-Fi '{network.Name}'. Eject the card and start the board.");
    }

    private sealed record Warning(string Code, string Station, string Message);
}
