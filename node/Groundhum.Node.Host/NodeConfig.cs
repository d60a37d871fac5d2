using Groundhum.Formats.Sds;
using Groundhum.Formats.Tables;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices.Bme280;
using Groundhum.Node.Devices.Ina219;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Node.Timing;
using Groundhum.Seismology;

namespace Groundhum.Node.Host;

/// <summary>What node.toml says. Relative paths are taken from the file's own folder.</summary>
/// <param name="MiniSeedInput">A file, a pipe or "-" that gives timed samples in place of the chips.</param>
/// <param name="CaptureInput">The same for the output of a capture process.</param>
internal sealed record NodeConfig(
    string Text,
    NodeSettings Settings,
    LinkSettings Link,
    ApplianceConfig Appliance,
    CaptureSettings Capture,
    RecordingPlan Plan,
    string? GpioChip,
    BatteryMonitorSettings? Battery,
    BarometerSettings? Barometer,
    string? MiniSeedInput,
    string? CaptureInput)
{
    public const int FormatVersion = 1;

    private static readonly double[] Rates = [50, 100, 200];

    /// <exception cref="BadInputException">The message names the file, the line and the key.</exception>
    public static NodeConfig Read(string path) => Parse(TextFile.Read(path), path);

    public static NodeConfig Parse(string text, string path)
    {
        var file = new TomlFile(text, path);
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (file.Integer("version") is { } version and not FormatVersion)
        {
            throw file.Error("version", $"is {version}, but this Groundhum reads version {FormatVersion}");
        }

        var station = file.Text("station");
        if (station is not null && !SdsFile.IsStation(station))
        {
            throw file.Error("station", $"is '{station}', but takes 1 to 5 letters or digits");
        }

        var axes = SensorConfig.Axes(file);
        var (digitizer, pins) = DigitizerConfig.Read(file, axes);
        var rate = file.Number("rate_hz") ?? (RecordingPlan.FastestRateHz(digitizer.Format) >= 100 ? 100 : 50);
        if (!Rates.Contains(rate))
        {
            throw file.Error("rate_hz", $"is {rate}, but takes {string.Join(", ", Rates)}");
        }

        var channels = SensorConfig.Read(file, station ?? "X", axes, digitizer.Format, rate);
        var (wiring, clock) = Gps(file, pins);
        var config = new NodeConfig(
            text,
            new NodeSettings(station ?? "", Path.GetFullPath(file.Text("data") ?? "data", folder), Gateway(file)),
            LinkConfig.Read(file, folder),
            ApplianceConfig.Read(file),
            new CaptureSettings(digitizer, wiring),
            file.Blame("rate_hz", () => RecordingPlan.For(digitizer.Format, rate, channels, clock)),
            file.Text("gpio_chip"),
            ReadBattery(file),
            ReadBarometer(file),
            Input(file, "input.miniseed", folder),
            Input(file, "input.capture", folder));
        file.RefuseOtherKeys();
        return station is null ? throw file.Error("station", "is missing")
            : config is { MiniSeedInput: not null, CaptureInput: not null }
                ? throw file.Error("input.capture", "cannot go with input.miniseed")
            : config;
    }

    private static Uri? Gateway(TomlFile file) =>
        file.Text("gateway") is not { } text ? null
        : text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? GatewayFinder.Unknown
        : Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https" ? address
        : throw file.Error(
            "gateway",
            $"is '{text}', but takes \"auto\" or an address such as http://gateway.local:8420");

    private static string? Input(TomlFile file, string key, string folder) =>
        file.Text(key) switch
        {
            null => null,
            "-" => "-",
            var name when Path.GetFullPath(name, folder) is var path && File.Exists(path) => path,
            var name => throw file.Error(key, $"names {name}, and there is no such file"),
        };

    private static (GpsWiring?, GpsClockSettings?) Gps(TomlFile file, Dictionary<int, string> adcPins)
    {
        var (usual, clock) = (new GpsWiring(), new GpsClockSettings());
        var wiring = new GpsWiring(
            file.Text("gps.port") ?? usual.Port,
            file.Integer("gps.baud", 4800, 921_600) ?? usual.Baud,
            file.Integer("gps.pps_pin", 0, 511) ?? usual.PulsePin,
            file.Text("gps.pps_device"));
        clock = clock with
        {
            HasBackupBattery = file.Flag("gps.backup_battery") ?? false,
            EarliestDate = file.Time("gps.earliest_date")?.Date ?? clock.EarliestDate,
            MostDriftPpmPerMinute = file.Number("gps.drift_ppm_per_minute", 0.01, 10) ?? clock.MostDriftPpmPerMinute,
        };
        if (wiring.Port.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            return (null, null);
        }

        return wiring.PulseDevice is null && adcPins.TryGetValue(wiring.PulsePin, out var key)
            ? throw file.Error(
                "gps.pps_pin",
                $"is GPIO {wiring.PulsePin}, which is also {key}; wire PPS to a free pin, such as 4, and set it here")
            : (wiring, clock);
    }

    private static BatteryMonitorSettings? ReadBattery(TomlFile file)
    {
        var usual = new BatteryMonitorSettings();
        var settings = usual with
        {
            I2cBus = file.Integer("battery.i2c_bus", 0, 255) ?? usual.I2cBus,
            I2cAddress = file.Integer("battery.i2c_address", 0x40, 0x4F) ?? usual.I2cAddress,
            ShuntOhms = file.Number("battery.shunt_ohms", 0.0001, 100) ?? usual.ShuntOhms,
        };
        return file.HasTable("battery") ? settings : null;
    }

    private static BarometerSettings? ReadBarometer(TomlFile file)
    {
        var usual = new BarometerSettings();
        var settings = usual with
        {
            I2cBus = file.Integer("barometer.i2c_bus", 0, 255) ?? usual.I2cBus,
            I2cAddress = file.Integer("barometer.i2c_address", 0x76, 0x77) ?? usual.I2cAddress,
        };
        return file.HasTable("barometer") ? settings : null;
    }
}
