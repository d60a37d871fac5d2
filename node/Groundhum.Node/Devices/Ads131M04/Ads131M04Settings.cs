using System.Device.Spi;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads131M04;

/// <summary>
/// Four simultaneous 24-bit channels on SPI. Section numbers in this folder are those of the datasheet of the
/// eight-channel ADS131M08 (SBAS950); the ADS131M04-Q1's own (ZHCSOL7A, 8.3.7.1.2) gives the same filter.
/// </summary>
public sealed record Ads131M04Settings : DigitizerSettings
{
    internal const string Chip = "ADS131M04";

    // Above this ratio the sinc³ stage stays as it is and its outputs are averaged.
    private const int SincRatio = 1024;

    // Modulator cycles from the filter's last input to data-ready. Unconfirmed: the datasheet has these 44 cycles in
    // every start-up time (table 8-8, equation 9), and table 8-9 implies that a result needs them before its edge, but
    // it states no latency. So they are the uncertainty too. The error, if any, is the same on every such node.
    private const int LatencyCycles = 44;

    public int SpiBus { get; init; }

    public int ChipSelect { get; init; }

    public int SpiHz { get; init; } = 4_000_000;

    public int DataReadyPin { get; init; } = 17;

    /// <summary>The pin on SYNC/RESET; without one, that input must be tied high.</summary>
    public int? ResetPin { get; init; }

    public int Gain { get; init; } = 32;

    /// <summary>The input, 0 to 3, of each channel.</summary>
    public IReadOnlyList<int> Inputs { get; init; } = [0, 1, 2];

    /// <summary>The master clock on CLKIN.</summary>
    public double ClockHz { get; init; } = 8_192_000;

    /// <summary>4096 or 8192. The next is left out, as sources disagree on whether it is 16384 or 16256.</summary>
    public int Oversampling { get; init; } = 8192;

    public override DigitizerFormat Format
    {
        get
        {
            _ = (GainCode, OversamplingCode);
            SettingRules.RequireInputs(Chip, Inputs, 4);
            SettingRules.RequireWithin(Chip, "clock in Hz", ClockHz, 2_000_000, 8_400_000);
            SettingRules.RequireWithin(Chip, "SPI clock in Hz", SpiHz, 2_000_000, 25_000_000);
            var cycle = 2 / ClockHz;
            var period = Oversampling * cycle;
            var delayCycles = 3 * (SincRatio - 1) / 2.0 + (Oversampling - SincRatio) / 2.0 + LatencyCycles;

            // One of the three short boxcars and the average after them make one boxcar of a whole period.
            double FilterGain(double hz) => Math.Pow(Boxcar.Gain(hz, SincRatio * cycle), 2) * Boxcar.Gain(hz, period);

            return new DigitizerFormat(
                Chip, Inputs.Count, ClockHz / 2 / Oversampling, IsMultiplexed: false, IsAccelerometer: false,
                1.2 / Gain / (1 << 23), (1 << 23) - 1, delayCycles * cycle, FilterGain)
            {
                DelayUncertaintySeconds = LatencyCycles * cycle,
            };
        }
    }

    internal int GainCode => SettingRules.Choose(Chip, "gain", Gain, 1, 2, 4, 8, 16, 32, 64, 128);

    internal int OversamplingCode => 5 + SettingRules.Choose(Chip, "oversampling", Oversampling, 4096, 8192);

    public override IDigitizer Open(IBoard board)
    {
        _ = Format;
        using var parts = new OpenedParts();
        var bus = new SpiConnectionSettings(SpiBus, ChipSelect) { Mode = SpiMode.Mode1, ClockFrequency = SpiHz };
        return parts.HandTo(new Ads131M04Driver(
            this,
            board.Clock,
            parts.Add(board.OpenSpi(bus)),
            parts.Add(board.OpenEdges(DataReadyPin, EdgeKind.Falling)),
            ResetPin is { } pin ? parts.Add(board.OpenOutput(pin, isHigh: true)) : null));
    }
}
