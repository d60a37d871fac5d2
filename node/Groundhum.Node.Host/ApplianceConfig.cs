using Groundhum.Node.Appliance;
using Groundhum.Node.Capture;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Host;

/// <summary>The keys of node.toml for running unattended.</summary>
/// <param name="Battery">Null without stop_v: no limit suits every kind of battery.</param>
/// <param name="PowerOffCommand">Empty to leave the board on.</param>
internal sealed record ApplianceConfig(
    BatteryLimits? Battery,
    IReadOnlyList<string> PowerOffCommand,
    int? LedPin,
    string? LedName)
{
    private const double UsualWarnRatio = 1.04;

    public static ApplianceConfig Read(TomlFile file)
    {
        var command = file.Text("battery.power_off") ?? "systemctl poweroff";
        var (pin, name) = (file.Integer("led.pin", 0, 511), file.Text("led.name"));
        if (pin is { } number && UserOf(number, file) is { } user)
        {
            throw file.Error("led.pin", $"is GPIO {number}, which is also {user}");
        }

        if (name is not null && (pin is not null || name.Contains('/') || name.StartsWith('.')))
        {
            throw file.Error(
                "led.name", pin is null ? "takes a name in /sys/class/leds, such as ACT" : "cannot go with led.pin");
        }

        return new ApplianceConfig(
            ReadBattery(file),
            command.Equals("none", StringComparison.OrdinalIgnoreCase)
                ? []
                : command.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            pin,
            name);
    }

    public Func<IOutputPin>? LedOn(IBoard board) =>
        LedPin is { } pin ? () => board.OpenOutput(pin, isHigh: false)
        : LedName is { } name ? () => new KernelLed($"/sys/class/leds/{name}")
        : null;

    private static BatteryLimits? ReadBattery(TomlFile file)
    {
        var (stop, warn) = (file.Number("battery.stop_v", 2, 26), file.Number("battery.warn_v", 2, 26));
        var readings = file.Integer("battery.low_readings", 2, 360);
        if (stop is not { } volts)
        {
            return warn is null && readings is null
                ? null
                : throw file.Error(warn is null ? "battery.low_readings" : "battery.warn_v", "needs battery.stop_v");
        }

        var limits = new BatteryLimits(warn ?? volts * UsualWarnRatio, volts);
        return limits.WarnVolts > volts
            ? limits with { Readings = readings ?? limits.Readings }
            : throw file.Error("battery.warn_v", $"is {warn}, but must be above stop_v, {volts}");
    }

    // An LED that took one of these pins first would cost the recording.
    private static string? UserOf(int pin, TomlFile file)
    {
        var (_, adcPins) = DigitizerConfig.Read(file, SensorConfig.Axes(file));
        var hasGps = !"none".Equals(file.Text("gps.port"), StringComparison.OrdinalIgnoreCase);
        return adcPins.GetValueOrDefault(pin)
            ?? (hasGps && pin == (file.Integer("gps.pps_pin") ?? new GpsWiring().PulsePin) ? "gps.pps_pin" : null)
            ?? (file.Text("gpio_chip") is not null ? null : pin switch
            {
                2 or 3 => "on the I2C bus",
                >= 7 and <= 11 => "on the SPI bus",
                14 or 15 => "on the serial port",
                _ => null,
            });
    }
}
