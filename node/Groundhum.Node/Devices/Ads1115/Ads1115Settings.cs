using System.Device.I2c;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads1115;

/// <summary>A multiplexed 16-bit converter on I2C, at its top rate. The bus should run at 400 kHz.</summary>
public sealed record Ads1115Settings : DigitizerSettings
{
    internal const string Chip = "ADS1115";
    internal const double ConversionSeconds = 1 / 860.0;

    // Unconfirmed in the datasheet: the time to wake from power-down, and how far the oscillator can be off.
    internal const double WakeSeconds = 25e-6;
    internal const double ClockTolerance = 0.1;

    // The transfers around one conversion at 400 kHz. Only the nominal rate depends on it.
    private const double BusSeconds = 650e-6;

    public int I2cBus { get; init; } = 1;

    public int I2cAddress { get; init; } = 0x48;

    /// <summary>The pin on ALERT/RDY, which needs a pull-up. Without one the chip is polled.</summary>
    public int? DataReadyPin { get; init; }

    public double RangeVolts { get; init; } = 0.256;

    /// <summary>The input, 0 to 2, of each channel. Each is measured against AIN3.</summary>
    public IReadOnlyList<int> Inputs { get; init; } = [0, 1, 2];

    public override DigitizerFormat Format
    {
        get
        {
            _ = RangeCode;
            SettingRules.RequireInputs(Chip, Inputs, 3);
            SettingRules.Choose(Chip, "I2C address", I2cAddress, 0x48, 0x49, 0x4A, 0x4B);

            // It settles in one cycle, so its filter is taken to be a plain average over a conversion; unconfirmed.
            return new DigitizerFormat(
                Chip, Inputs.Count, 1 / (Inputs.Count * (WakeSeconds + ConversionSeconds + BusSeconds)),
                IsMultiplexed: true, IsAccelerometer: false, RangeVolts / 32768, short.MaxValue, ConversionSeconds / 2,
                hz => Boxcar.Gain(hz, ConversionSeconds))
            {
                DelayUncertaintySeconds = ClockTolerance * ConversionSeconds / 2 + WakeSeconds,
                DelayFollowsClock = false,
            };
        }
    }

    internal int RangeCode =>
        SettingRules.Choose(Chip, "range in volts", RangeVolts, 6.144, 4.096, 2.048, 1.024, 0.512, 0.256);

    public override IDigitizer Open(IBoard board)
    {
        _ = Format;
        using var parts = new OpenedParts();
        return parts.HandTo(new Ads1115Driver(
            this,
            board.Clock,
            parts.Add(board.OpenI2c(new I2cConnectionSettings(I2cBus, I2cAddress))),
            DataReadyPin is { } pin ? parts.Add(board.OpenEdges(pin, EdgeKind.Falling)) : null));
    }
}
