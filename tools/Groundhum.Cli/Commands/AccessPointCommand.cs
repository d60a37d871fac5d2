using System.CommandLine;
using System.Security.Cryptography;
using System.Text.Json;
using Groundhum.Cli.Provisioning;
using Groundhum.Reports;
using Groundhum.Seismology;

namespace Groundhum.Cli.Commands;

internal sealed class AccessPointCommand
{
    // Without the letters and digits that look alike, since it is typed on phones.
    private const string PasswordLetters = "abcdefghjkmnpqrstuvwxyz23456789";

    private readonly Argument<string> state = new Argument<string>("state")
    {
        Description = "On, also after a restart, or off.",
        DefaultValueFactory = _ => "on",
    }.AcceptOnlyFromAmong("on", "off");
    private readonly Option<string> name = new("--name") { Description = "[default: as before, or groundhum]" };
    private readonly Option<string> password = new("--password") { Description = "[default: as before, or a new one]" };
    private readonly Option<int?> channel = new("--channel") { Description = "1 to 13. [default: as before, or 6]" };
    private readonly Option<string> device = new("--interface") { Description = "The radio, if there are several." };
    private readonly Option<bool> print = new("--print") { Description = "Print the profile, and change nothing." };
    private readonly Option<bool> writeOnly = new("--write-only") { Description = "Write the profile, but no more." };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object, not the summary." };
    private readonly Option<string> folder = Options.Path("--profiles", "DIR", "NetworkManager's folder of profiles.");

    public static Command Create()
    {
        var own = new AccessPointCommand();
        var command = new Command("access-point", "Turn the gateway's own Wi-Fi on or off, through NetworkManager.")
        {
            own.state, own.name, own.password, own.channel, own.device, own.print, own.writeOnly, own.folder, own.json,
        };
        command.SetAction(own.Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var point = new AccessPoint(parsed.GetValue(folder) ?? "/etc/NetworkManager/system-connections");
        if (parsed.GetValue(state) == "on")
        {
            TurnOn(parsed, point);
            return;
        }

        if (Array.Exists<Option>([name, password, channel, device, print, writeOnly], IsGiven))
        {
            throw new BadInputException("'off' takes no flags that describe the profile");
        }

        if (point.Read() != "")
        {
            AccessPoint.TurnOff();
        }

        Show(parsed, new Result("off", null, null, null, null, []), "The access point is off.");

        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
    }

    private void TurnOn(ParseResult parsed, AccessPoint point)
    {
        // Nodes in the field know the name and the password, so only a flag changes them.
        var before = point.Read();
        var known = WifiProfile.From(before);
        var wifi = WifiProfile.Checked(
            parsed.GetValue(name) ?? known?.Name ?? "groundhum",
            parsed.GetValue(password) ?? known?.Password ?? RandomNumberGenerator.GetString(PasswordLetters, 16));
        var number = parsed.GetValue(channel)
            ?? (int.TryParse(WifiProfile.Value(before, "channel"), out var n) ? n : 6);
        var radio = parsed.GetValue(device) ?? WifiProfile.Value(before, "interface-name");
        if (number is < 1 or > 13)
        {
            throw new BadInputException($"--channel takes 1 to 13, not {number}");
        }

        if (radio is { Length: 0 or > 15 }
            || radio?.All(c => char.IsAsciiLetterOrDigit(c) || "-_.".Contains(c)) == false)
        {
            throw new BadInputException($"--interface takes a name such as wlan0, not '{radio}'");
        }

        var keyfile = wifi.ForAccessPoint(number, radio);
        if (parsed.GetValue(print))
        {
            Show(parsed, new Result("printed", wifi.Name, wifi.Password, null, keyfile, []), keyfile);
            return;
        }

        var isStarted = !parsed.GetValue(writeOnly);
        if (isStarted)
        {
            AccessPoint.EnableRadio();
        }

        point.Write(keyfile);
        if (isStarted)
        {
            // Said first, because a login over this same radio ends when the access point starts.
            Console.Error.WriteLine($"Starting '{wifi.Name}' with the password {wifi.Password}");
            point.TurnOn();
        }

        var result = new Result(isStarted ? "on" : "written", wifi.Name, wifi.Password, point.FilePath, keyfile, []);
        Show(parsed, result, $"The access point is {result.State}.\nName      {wifi.Name}\nPassword  {wifi.Password}");
    }

    private void Show(ParseResult parsed, Result result, string summary) =>
        Console.WriteLine(parsed.GetValue(json) ? JsonSerializer.Serialize(result, ReportJson.Options) : summary);

    private sealed record Result(
        string State,
        string? Name,
        string? Password,
        string? File,
        string? Profile,
        DataWarning[] Warnings);
}
