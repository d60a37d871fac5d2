using System.Text.RegularExpressions;
using Groundhum.Seismology;

namespace Groundhum.Cli.Provisioning;

/// <summary>What a node needs in config.txt and cmdline.txt, with all else left as it is.</summary>
internal static partial class BootSettings
{
    private const string Hook = "systemd.run=/boot/firmware/groundhum/first-boot.sh";
    private const string Country = "cfg80211.ieee80211_regdom=";

    // It opens and ends with [all], so that it neither falls under a filter nor leaves one.
    private const string Block = """
        # Groundhum node
        [all]
        dtparam=spi=on
        dtparam=i2c_arm=on
        enable_uart=1
        [pi5]
        dtparam=uart0=on
        dtparam=uart0_console
        [pi02]
        dtoverlay=disable-bt
        [pi3]
        dtoverlay=disable-bt
        [pi4]
        dtoverlay=disable-bt
        [all]

        """;

    private static readonly string[] ImagerHooks =
        ["systemd.run=/boot/firstrun.sh", "systemd.run=/boot/firmware/firstrun.sh"];

    // A block that is there already may have been edited on purpose.
    public static string Config(string before) =>
        before.Split('\n').Any(line => line.Trim() == "# Groundhum node") ? before : $"{before}\n{Block}";

    public static bool HasImagerStep(string commandLine) => Words(commandLine).Intersect(ImagerHooks).Any();

    /// <exception cref="BadInputException">It is not one line, or has a first-boot step that is unknown.</exception>
    public static string CommandLine(string before, string? country)
    {
        var words = Words(before);
        if (before.Trim().Contains('\n') || before.Count(letter => letter == '"') % 2 != 0)
        {
            throw new BadInputException("cmdline.txt must be one line with its quotes closed; the card is unchanged");
        }

        // Imager's hook cannot stay beside ours: on seeing it, the OS rewrites every /boot/ on the line.
        words.RemoveAll(word => word == Hook || ImagerHooks.Contains(word));
        if (words.Find(word => Starts(word, "systemd.run=")) is { } other)
        {
            throw new BadInputException($"cmdline.txt has another first-boot step ({other}); boot the card once first");
        }

        words.RemoveAll(word =>
            SerialConsole().IsMatch(word)
            || Starts(word, "systemd.run_success_action=")
            || word == "systemd.unit=kernel-command-line.target"
            || (country is not null && Starts(word, Country)));
        if (country is not null)
        {
            words.Add(Country + country);
        }

        words.AddRange([Hook, "systemd.run_success_action=reboot", "systemd.unit=kernel-command-line.target"]);
        return string.Join(' ', words) + "\n";
    }

    public static List<string> Words(string commandLine) => [.. Word().Matches(commandLine).Select(word => word.Value)];

    private static bool Starts(string word, string start) => word.StartsWith(start, StringComparison.Ordinal);

    [GeneratedRegex("""(?:[^ \t\r\n"]|"[^"]*")+""")]
    private static partial Regex Word();

    [GeneratedRegex("^console=(serial0|ttyAMA0|ttyS0)(,|$)")]
    private static partial Regex SerialConsole();
}
