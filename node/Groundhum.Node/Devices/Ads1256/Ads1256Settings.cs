using System.Device.Spi;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads1256;

/// <summary>
/// One 24-bit converter behind a multiplexer, with a 7.68 MHz crystal (datasheet SBAS288K). The default pins are
/// those of Waveshare's High-Precision AD/DA board, from its example code.
/// </summary>
public sealed record Ads1256Settings : DigitizerSettings
{
    internal const string Chip = "ADS1256";
    internal const double ClockHz = 7_680_000;

    // The sinc⁵ stage gives 30 kHz, and its outputs are averaged down to the data rate.
    private const double SincSeconds = 1 / 30e3;

    // From data-ready to the next start. A guess at the host, which only the nominal rate depends on.
    private const double TurnaroundSeconds = 100e-6;

    public int SpiBus { get; init; }

    /// <summary>Which spidev device to open. Its own chip select is left unconnected.</summary>
    public int ChipSelect { get; init; }

    /// <summary>The pin on CS, which must stay low through the pause between a command and its data.</summary>
    public int ChipSelectPin { get; init; } = 22;

    public int SpiHz { get; init; } = 1_800_000;

    public int DataReadyPin { get; init; } = 17;

    public int? ResetPin { get; init; } = 18;

    public int Gain { get; init; } = 64;

    /// <summary>The differential pair of each channel: 0 is AIN0 − AIN1, up to 3 for AIN6 − AIN7.</summary>
    public IReadOnlyList<int> Inputs { get; init; } = [0, 1, 2];

    public double ReferenceVolts { get; init; } = 2.5;

    /// <summary>
    /// Whether the input buffer is on, which keeps the chip from loading, and so damping, a geophone.
    /// </summary>
    public bool IsBuffered { get; init; } = true;

    /// <summary>The chip's own data rate: 1000, 2000 or 3750. The channels share somewhat less than this.</summary>
    public int DataRateHz { get; init; } = 2000;

    public override DigitizerFormat Format
    {
        get
        {
            _ = (GainCode, DataRateCode);
            SettingRules.RequireInputs(Chip, Inputs, 4);
            SettingRules.RequireWithin(Chip, "reference in volts", ReferenceVolts, 0.5, 2.6);
            SettingRules.RequireWithin(Chip, "SPI clock in Hz", SpiHz, 1_000_000, ClockHz / 4);
            var period = 1.0 / DataRateHz;
            double FilterGain(double hz) => Math.Pow(Boxcar.Gain(hz, SincSeconds), 4) * Boxcar.Gain(hz, period);

            // The filter is some 44 µs shorter than the settling time. Where that time goes is unconfirmed, so the
            // filter is taken to be in the middle.
            return new DigitizerFormat(
                Chip, Inputs.Count, 1 / (Inputs.Count * (SettlingSeconds + TurnaroundSeconds)), IsMultiplexed: true,
                IsAccelerometer: false, 2 * ReferenceVolts / Gain / 0x7FFFFF, 0x7FFFFF, SettlingSeconds / 2, FilterGain)
            {
                DelayUncertaintySeconds = 25e-6,
                DelayFollowsClock = false,
            };
        }
    }

    /// <summary>
    /// From a start to data-ready. Every row of table 13 is one period and this much, within rounding.
    /// </summary>
    internal double SettlingSeconds => 1.0 / DataRateHz + 177e-6;

    internal int GainCode => SettingRules.Choose(Chip, "gain", Gain, 1, 2, 4, 8, 16, 32, 64);

    internal int DataRateCode => SettingRules.Choose(Chip, "data rate", DataRateHz, 1000, 2000, 3750) switch
    {
        0 => 0xA1,
        1 => 0xB0,
        _ => 0xC0,
    };

    public override IDigitizer Open(IBoard board)
    {
        _ = Format;
        using var parts = new OpenedParts();
        var bus = new SpiConnectionSettings(SpiBus, ChipSelect) { Mode = SpiMode.Mode1, ClockFrequency = SpiHz };
        return parts.HandTo(new Ads1256Driver(
            this,
            board.Clock,
            new Ads1256Bus(
                board.Clock, parts.Add(board.OpenSpi(bus)), parts.Add(board.OpenOutput(ChipSelectPin, isHigh: true))),
            parts.Add(board.OpenEdges(DataReadyPin, EdgeKind.Falling)),
            ResetPin is { } pin ? parts.Add(board.OpenOutput(pin, isHigh: true)) : null));
    }
}
