using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Groundhum.Seismology;

namespace Groundhum.Cli.Provisioning;

/// <summary>A WPA2 network as NetworkManager's keyfiles have it, for either end.</summary>
internal sealed partial record WifiProfile(string Name, string Password)
{
    // Fixed, so that writing a profile again replaces it.
    public const string AccessPointUuid = "6f1d3c52-8a47-4b0e-9c35-7e2a90d4b861";
    private const string NodeUuid = "b83e07a9-51c6-4d2f-a0e4-39c7f6152d80";

    /// <exception cref="BadInputException">WPA2 cannot carry the name or the password.</exception>
    public static WifiProfile Checked(string name, string password)
    {
        if (Encoding.UTF8.GetByteCount(name) is 0 or > 32 || name.Any(char.IsControl))
        {
            throw new BadInputException("a Wi-Fi name takes 1 to 32 bytes, and no control characters");
        }

        var isKey = password.Length == 64 && password.All(char.IsAsciiHexDigit);
        return isKey || (Encoding.UTF8.GetByteCount(password) is >= 8 and <= 63 && !password.Any(char.IsControl))
            ? new WifiProfile(name, password)
            : throw new BadInputException(
                "a Wi-Fi password takes 8 to 63 bytes and no control characters, or is a key of 64 hex digits");
    }

    /// <summary>Reads a keyfile as written here, or as NetworkManager writes it back.</summary>
    public static WifiProfile? From(string keyfile)
    {
        if (Value(keyfile, "ssid") is not { } name || Value(keyfile, "psk") is not { } password)
        {
            return null;
        }

        var numbers = name.Split(';', StringSplitOptions.RemoveEmptyEntries);
        return new WifiProfile(
            name.EndsWith(';') && numbers.All(number => byte.TryParse(number, out _))
                ? Encoding.UTF8.GetString([.. numbers.Select(n => byte.Parse(n, CultureInfo.InvariantCulture))])
                : name.Replace(@"\;", ";"),
            password);
    }

    // autoconnect-retries and auth-retries are "for ever" at 0, and powersave is off at 2.
    public string ForNode() =>
        $"""
        [connection]
        id=groundhum
        uuid={NodeUuid}
        type=wifi
        autoconnect=true
        autoconnect-priority=10
        autoconnect-retries=0
        auth-retries=0

        [wifi]
        mode=infrastructure
        ssid={Ssid()}
        powersave=2

        [wifi-security]
        key-mgmt=wpa-psk
        psk={Psk()}

        [ipv4]
        method=auto

        [ipv6]
        method=auto

        """;

    // Protected management frames are off (pmf=1), since not every board's radio has them as an access point.
    public string ForAccessPoint(int channel, string? device) =>
        $"""
        [connection]
        id=groundhum-access-point
        uuid={AccessPointUuid}
        type=wifi{(device is null ? "" : $"\ninterface-name={device}")}
        autoconnect=true
        autoconnect-priority=100
        autoconnect-retries=0

        [wifi]
        mode=ap
        band=bg
        channel={channel}
        ssid={Ssid()}
        powersave=2

        [wifi-security]
        key-mgmt=wpa-psk
        proto=rsn;
        pairwise=ccmp;
        group=ccmp;
        pmf=1
        psk={Psk()}

        [ipv4]
        method=shared

        [ipv6]
        method=disabled

        """;

    public static string? Value(string keyfile, string key) =>
        keyfile.Split('\n').FirstOrDefault(line => line.StartsWith($"{key}=", StringComparison.Ordinal)) is { } found
            ? Escape().Replace(found[(key.Length + 1)..], escape => escape.Value == @"\s" ? " " : @"\")
            : null;

    [GeneratedRegex(@"\\[s\\]")]
    private static partial Regex Escape();

    // As a list of bytes, a name needs no escapes and cannot be mistaken for one.
    private string Ssid() =>
        Name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_') && char.IsAsciiLetter(Name[0])
            ? Name
            : string.Concat(Encoding.UTF8.GetBytes(Name).Select(value => $"{value};"));

    private string Psk() => Password.Replace(@"\", @"\\").Replace(" ", @"\s");
}
