namespace Groundhum.EndToEnd.Tests;

public sealed class ProvisionTests : IDisposable
{
    private const string Card = "root/boot/firmware";
    private const string Kernel = "console=tty1 root=PARTUUID=067e19d7-02 rootwait note=\"a  b\"";
    private static readonly byte[] Config = [.. "# caf"u8, 0xE9, .. "\r\n[cm4]\r\notg_mode=1"u8];
    private static readonly byte[] Program = [0x7F, .. "ELF"u8, 2, 1, .. new byte[12], 183, 0, 0, 0];

    private readonly Scratch scratch = new();
    private readonly FakeCommands fakes;
    private readonly Dictionary<string, string> flags = new()
    {
        ["--station"] = "N01",
        ["--join"] = "000G-40R4-0M30-E209-185G-R38E-1W81-2YG9",
        ["--wifi"] = "畑 \"a\";$(b)'",
        ["--wifi-password"] = " pa\\ss;`x` é\"",
        ["--country"] = "jp",
    };

    public ProvisionTests()
    {
        scratch.Write($"{Card}/config.txt", Config);
        scratch.Write($"{Card}/cmdline.txt", $"console=serial0,115200 {Kernel}\r\n");
        scratch.Write($"{Card}/overlays/README", "");
        flags["--node-binary"] = scratch.Write("program", Program);
        fakes = new FakeCommands(scratch);
        fakes.Add("id", "exit 1");
        foreach (var name in "useradd usermod groupadd chown systemctl raspi-config rfkill sync".Split(' '))
        {
            fakes.Add(name);
        }
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_card_keeps_its_own_settings_and_a_second_run_changes_nothing()
    {
        flags["--settings"] = scratch.Write("hardware.toml", "rate_hz = 200\n[adc]\ngain = 16\n");
        Assert.Empty((await Provision()).Json.List("warnings"));
        var once = Snapshot();
        Assert.Equal(0, (await Provision()).Status);
        Assert.Equal(once, Snapshot());
        Assert.Equal(Config, File.ReadAllBytes(scratch[$"{Card}/config.txt"])[..Config.Length]);
        Assert.Contains("\n[all]\ndtparam=spi=on\n", Text($"{Card}/config.txt"));
        Assert.Matches(@"^.* systemd.run=/boot/firmware/groundhum/first-boot.sh .*\n$", Text($"{Card}/cmdline.txt"));
        Assert.Contains($"\njoin = \"{flags["--join"]}\"\n", Text($"{Card}/groundhum/node.toml"));
        Assert.EndsWith("[adc]\ngain = 16\n", Text($"{Card}/groundhum/node.toml"));
    }

    [Fact]
    public async Task The_first_boot_installs_the_node_runs_the_step_of_Imager_and_unhooks_itself()
    {
        const string hook = "systemd.run=/boot/firstrun.sh systemd.run_success_action=reboot";
        scratch.Write($"{Card}/cmdline.txt", $"console=serial0,115200 {Kernel} {hook}");
        scratch.Write($"{Card}/firstrun.sh", "systemctl enable ssh\n");
        scratch.Write("root/var/lib/NetworkManager/NetworkManager.state", "[main]\nWirelessEnabled=false\n");
        await Provision();
        await Provision();
        var profile = Text($"{Card}/groundhum/wifi.nmconnection");
        Assert.Equal(0, (await Boot()).Status);

        const string installed = "root/etc/NetworkManager/system-connections/groundhum.nmconnection";
        Assert.Equal(profile, Text(installed));
        Assert.Contains("psk=\\spa\\\\ss;`x`\\sé\"\n", profile);
        Assert.Equal("600\n", (await Run.Of("stat", ["-c", "%a", scratch[installed]])).Output);
        var start = File.ReadLines(scratch["root/etc/systemd/system/groundhum-node.service"])
            .Single(line => line.StartsWith("ExecStart=", StringComparison.Ordinal));
        Assert.Equal(Program, File.ReadAllBytes(scratch["root" + start.Split('=', ' ')[1]]));
        Assert.Contains("systemctl enable groundhum-node.service", fakes.Calls);
        Assert.Contains("user === \"groundhum\"", Text("root/etc/polkit-1/rules.d/50-groundhum.rules"));
        Assert.Contains("systemctl enable ssh", fakes.Calls);
        Assert.Contains("raspi-config nonint do_wifi_country JP", fakes.Calls);
        Assert.Contains(fakes.Calls, call => call.Contains("mask systemd-timesyncd"));
        Assert.Contains(fakes.Calls, call => call.Contains("useradd") && call.Contains("nologin groundhum"));
        Assert.Contains("WirelessEnabled=true", Text("root/var/lib/NetworkManager/NetworkManager.state"));
        Assert.Equal($"{Kernel} cfg80211.ieee80211_regdom=JP\n", Text($"{Card}/cmdline.txt"));
        Assert.False(File.Exists(scratch[$"{Card}/groundhum/wifi.nmconnection"]));
    }

    [Fact]
    public async Task A_first_boot_that_fails_says_why_and_is_tried_again()
    {
        await Provision();
        fakes.Add("useradd", "echo 'disk full' >&2; exit 1");
        Assert.NotEqual(0, (await Boot()).Status);
        Assert.Contains("disk full", Text($"{Card}/groundhum/first-boot.log"));
        Assert.Contains("systemd.run=", Text($"{Card}/cmdline.txt"));
    }

    [Theory]
    [InlineData("--station", "../N1", "no station code")]
    [InlineData("--wifi-password", "short", "8 to 63")]
    [InlineData("--wifi", "a\nb", "control")]
    [InlineData("--gateway", "a\"b", "is 'a\"b'")]
    [InlineData("--node-binary", "text", "64-bit board")]
    [InlineData("--settings", "[adc]\ngian = 16", "line 2: adc.gian")]
    [InlineData("--settings", "station = \"N02\"", "set by provision")]
    public async Task Bad_input_is_refused_and_leaves_the_card_alone(string flag, string value, string cause)
    {
        flags[flag] = flag is "--settings" or "--node-binary" ? scratch.Write("given", value) : value;
        await AssertRefused(cause);
    }

    [Theory]
    [InlineData("notes", "not the boot partition")]
    [InlineData("root=/dev/sda2\nquiet", "one line")]
    [InlineData("root=/dev/sda2 systemd.run=/boot/mine.sh", "another first-boot step")]
    public async Task A_folder_that_is_no_fresh_card_is_refused(string commandLine, string cause)
    {
        scratch.Write($"{Card}/cmdline.txt", commandLine);
        await AssertRefused(cause);
    }

    private async Task AssertRefused(string cause)
    {
        var before = Snapshot();
        var run = await Provision();
        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Errors);
        Assert.Equal(before, Snapshot());
    }

    private Task<Run> Provision() =>
        Cli.Groundhum(["provision", scratch[Card], "--json", .. flags.SelectMany(f => new[] { f.Key, f.Value })]);

    private Task<Run> Boot() =>
        Run.Of(
            "env",
            [fakes.Path, $"GROUNDHUM_ROOT={scratch["root"]}", "sh", scratch[$"{Card}/groundhum/first-boot.sh"]]);

    private string Text(string name) => File.ReadAllText(scratch[name]);

    private List<string> Snapshot() =>
    [
        .. Directory.GetFiles(scratch[Card], "*", SearchOption.AllDirectories)
            .Order()
            .Select(file => file + Convert.ToHexString(File.ReadAllBytes(file))),
    ];
}
