using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1115;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;

namespace Groundhum.Node.Host;

/// <summary>The table [adc] of node.toml. Each chip has its own keys.</summary>
internal static class DigitizerConfig
{
    /// <returns>The settings, and the keys of the GPIO pins that they take.</returns>
    public static (DigitizerSettings, Dictionary<int, string>) Read(TomlFile file, string axes)
    {
        var chip = (file.Text("adc.chip") ?? "ads131m04").ToLowerInvariant();
        DigitizerSettings settings = chip switch
        {
            "ads131m04" => new Keys<Ads131M04Settings>(file, new())
                .Inputs(axes, "zne", (s, inputs) => s with { Inputs = inputs })
                .Whole("gain", (s, value) => s with { Gain = value })
                .Whole("spi_bus", (s, value) => s with { SpiBus = value })
                .Whole("chip_select", (s, value) => s with { ChipSelect = value })
                .Whole("spi_hz", (s, value) => s with { SpiHz = value })
                .Whole("ready_pin", (s, value) => s with { DataReadyPin = value })
                .Whole("reset_pin", (s, value) => s with { ResetPin = value })
                .Number("clock_hz", (s, value) => s with { ClockHz = value })
                .Whole("oversampling", (s, value) => s with { Oversampling = value })
                .Settings,
            "ads1256" => new Keys<Ads1256Settings>(file, new())
                .Inputs(axes, "zne", (s, inputs) => s with { Inputs = inputs })
                .Whole("gain", (s, value) => s with { Gain = value })
                .Whole("spi_bus", (s, value) => s with { SpiBus = value })
                .Whole("chip_select", (s, value) => s with { ChipSelect = value })
                .Whole("chip_select_pin", (s, value) => s with { ChipSelectPin = value })
                .Whole("spi_hz", (s, value) => s with { SpiHz = value })
                .Whole("ready_pin", (s, value) => s with { DataReadyPin = value })
                .Whole("reset_pin", (s, value) => s with { ResetPin = value })
                .Number("reference_v", (s, value) => s with { ReferenceVolts = value })
                .Whole("data_rate_hz", (s, value) => s with { DataRateHz = value })
                .Flag("buffer", (s, value) => s with { IsBuffered = value })
                .Settings,
            "adxl355" => new Keys<Adxl355Settings>(file, new())
                .Inputs(axes, "enz", (s, inputs) => s with { Inputs = inputs })
                .Whole("range_g", (s, value) => s with { RangeG = value })
                .Whole("spi_bus", (s, value) => s with { SpiBus = value })
                .Whole("chip_select", (s, value) => s with { ChipSelect = value })
                .Whole("spi_hz", (s, value) => s with { SpiHz = value })
                .Whole("i2c_bus", (s, value) => s with { I2cBus = value })
                .Whole("i2c_address", (s, value) => s with { I2cAddress = value })
                .Whole("ready_pin", (s, value) => s with { DataReadyPin = value })
                .Whole("data_rate_hz", (s, value) => s with { RateHz = value })
                .Settings,
            "ads1115" => new Keys<Ads1115Settings>(file, new())
                .Inputs(axes, "zne", (s, inputs) => s with { Inputs = inputs })
                .Number("range_v", (s, value) => s with { RangeVolts = value })
                .Whole("i2c_bus", (s, value) => s with { I2cBus = value })
                .Whole("i2c_address", (s, value) => s with { I2cAddress = value })
                .Whole("ready_pin", (s, value) => s with { DataReadyPin = value })
                .Settings,
            _ => throw file.Error("adc.chip", $"is '{chip}', but takes ads131m04, ads1256, adxl355 or ads1115"),
        };
        (string Key, int? Pin)[] used = settings switch
        {
            Ads131M04Settings s => [("ready_pin", s.DataReadyPin), ("reset_pin", s.ResetPin)],
            Ads1256Settings s =>
            [
                ("ready_pin", s.DataReadyPin),
                ("reset_pin", s.ResetPin),
                ("chip_select_pin", s.ChipSelectPin),
            ],
            Adxl355Settings s => [("ready_pin", s.DataReadyPin)],
            _ => [("ready_pin", ((Ads1115Settings)settings).DataReadyPin)],
        };
        var pins = new Dictionary<int, string>();
        foreach (var (key, pin) in used)
        {
            if (pin is { } number && !pins.TryAdd(number, $"adc.{key}"))
            {
                throw file.Error($"adc.{key}", $"is GPIO {number}, which is also {pins[number]}");
            }
        }

        return (settings, pins);
    }

    // Applies one key at a time, so that the chip's own refusal is put down to the key that caused it.
    private sealed record Keys<T>(TomlFile File, T Settings)
        where T : DigitizerSettings
    {
        public Keys<T> Whole(string key, Func<T, int, T> set) =>
            File.Integer($"adc.{key}", 0, int.MaxValue) is { } value
                ? Checked($"adc.{key}", set(Settings, value))
                : this;

        public Keys<T> Number(string key, Func<T, double, T> set) =>
            File.Number($"adc.{key}") is { } value ? Checked($"adc.{key}", set(Settings, value)) : this;

        public Keys<T> Flag(string key, Func<T, bool, T> set) =>
            File.Flag($"adc.{key}") is { } value ? Checked($"adc.{key}", set(Settings, value)) : this;

        /// <param name="usual">The axis on each of the chip's inputs, unless a key says otherwise.</param>
        public Keys<T> Inputs(string axes, string usual, Func<T, int[], T> set)
        {
            var given = axes.Select(axis => File.Integer($"sensor.{axis}.input")).ToArray();
            return Checked(
                $"sensor.{axes[Math.Max(0, Array.FindLastIndex(given, input => input is not null))]}.input",
                set(Settings, [.. axes.Select((axis, at) => given[at] ?? usual.IndexOf(axis))]));
        }

        private Keys<T> Checked(string key, T settings)
        {
            File.Blame(key, () => settings.Format);
            return this with { Settings = settings };
        }
    }
}
