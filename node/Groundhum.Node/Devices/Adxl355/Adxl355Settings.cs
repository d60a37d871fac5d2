using System.Device.I2c;
using System.Device.Spi;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Adxl355;

/// <summary>A three-axis, 20-bit accelerometer on SPI or I2C. Tables and sections named are its datasheet's.</summary>
public sealed record Adxl355Settings : DigitizerSettings
{
    internal const string Chip = "ADXL355";

    public int SpiBus { get; init; }

    public int ChipSelect { get; init; }

    public int SpiHz { get; init; } = 4_000_000;

    /// <summary>
    /// 0x1D or 0x53 if it is on I2C; none for SPI. It can disturb other chips, so give it its own bus.
    /// </summary>
    public int? I2cAddress { get; init; }

    public int I2cBus { get; init; } = 1;

    public int DataReadyPin { get; init; } = 17;

    public int RangeG { get; init; } = 2;

    /// <summary>The axis of each channel: 0 is X, 1 is Y and 2 is Z.</summary>
    public IReadOnlyList<int> Inputs { get; init; } = [0, 1, 2];

    /// <summary>500, 250 or 125. An I2C bus at 100 kHz carries only the last.</summary>
    public int RateHz { get; init; } = 500;

    public override DigitizerFormat Format
    {
        get
        {
            _ = RangeCode;
            SettingRules.RequireInputs(Chip, Inputs, 3);
            SettingRules.RequireWithin(Chip, "SPI clock in Hz", SpiHz, 500_000, 10_000_000);
            SettingRules.Choose(Chip, "I2C address", I2cAddress ?? 0x1D, 0x1D, 0x53);

            // The table "Digital Filter Group Delay and Profile" gives these delays, and -1.83 dB at a quarter of the
            // rate. A sinc² has -1.82 dB there; that it is the true shape is unconfirmed.
            var delaySeconds = RateCode switch
            {
                3 => 3.26e-3,
                4 => 6.27e-3,
                _ => 12.34e-3,
            };
            var period = 1.0 / RateHz;

            // 256,000 counts to a g at ±2 g, which the maker's drivers round to 3.9 µg a count.
            return new DigitizerFormat(
                Chip, Inputs.Count, RateHz, IsMultiplexed: false, IsAccelerometer: true, 9.80665 * RangeG / 512_000,
                (1 << 19) - 1, delaySeconds, hz => Math.Pow(Boxcar.Gain(hz, period), 2))
            {
                // The table leaves out the sensor and its 1.5 kHz analog filter. This allows for them, by estimate.
                DelayUncertaintySeconds = 300e-6,
            };
        }
    }

    internal int RangeCode => 1 + SettingRules.Choose(Chip, "range in g", RangeG, 2, 4, 8);

    internal int RateCode => 3 + SettingRules.Choose(Chip, "rate", RateHz, 500, 250, 125);

    public override IDigitizer Open(IBoard board)
    {
        _ = Format;
        using var parts = new OpenedParts();
        var spi = new SpiConnectionSettings(SpiBus, ChipSelect) { Mode = SpiMode.Mode0, ClockFrequency = SpiHz };
        var bus = parts.Add<IAdxl355Bus>(I2cAddress is { } address
            ? new Adxl355I2c(board.OpenI2c(new I2cConnectionSettings(I2cBus, address)))
            : new Adxl355Spi(board.OpenSpi(spi)));
        return parts.HandTo(
            new Adxl355Driver(this, board.Clock, bus, parts.Add(board.OpenEdges(DataReadyPin, EdgeKind.Rising))));
    }
}
