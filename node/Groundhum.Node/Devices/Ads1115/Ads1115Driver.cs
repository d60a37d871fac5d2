using System.Device.I2c;
using Groundhum.Node.Hardware;
using Iot.Device.Ads1115;
using Binding = Iot.Device.Ads1115.Ads1115;

namespace Groundhum.Node.Devices.Ads1115;

/// <summary>
/// Single conversions, one input after another, each of which writes all the settings again. There is no CRC: each
/// result is read twice, with the configuration in between.
/// </summary>
internal sealed class Ads1115Driver(Ads1115Settings settings, IBoardClock clock, I2cDevice i2c, IEdgeSource? edges)
    : RestartingDigitizer(clock, settings.Inputs.Count)
{
    private const string Chip = Ads1115Settings.Chip;
    private const int MostMissedEdges = 8;

    // A longer wait between conversions leaves a hole of one round, so that nobody interpolates across it.
    private const double LongestStepSeconds = 8e-3;

    private readonly TimedBus bus = new(i2c, clock, edges);
    private readonly InputMultiplexer[] inputs = [.. settings.Inputs.Select(input => input switch
    {
        0 => InputMultiplexer.AIN0_AIN3,
        1 => InputMultiplexer.AIN1_AIN3,
        _ => InputMultiplexer.AIN2_AIN3,
    })];

    // Never disposed: that would speak to a chip that may be gone, and it owns nothing.
    private Binding? binding;
    private long place;
    private MonotonicTime previous;

    protected override string BusAdvice => Wiring.I2cAdvice(Chip, settings.I2cBus, settings.I2cAddress);

    public override void Dispose()
    {
        bus.Dispose();
        i2c.Dispose();
        edges?.Dispose();
    }

    protected override string Configure()
    {
        Identify();
        binding = new Binding(
            bus, inputs[0], (MeasuringRange)settings.RangeCode, DataRate.SPS860, DeviceMode.PowerDown);
        if (edges is not null)
        {
            // Thresholds with these signs make ALERT a ready pin, as in the binding's EnableConversionReady.
            i2c.WriteWord((byte)Register.LowThreshold, 0x7FFF);
            i2c.WriteWord((byte)Register.HighThreshold, 0x8000);
            bus.MissedEdges = 0;
            do
            {
                Convert(0);
            }
            while (bus.MissedEdges > 0);
        }

        (place, previous) = (0, Clock.Now);
        return $"{Chip} at 0x{settings.I2cAddress:X2}, ±{settings.RangeVolts} V, 860 Hz shared by {inputs.Length} "
            + $"channels, {(edges is null ? "polled" : "with its ready pin")}";
    }

    protected override void Poll()
    {
        var channel = (int)(place % inputs.Length);
        var counts = default(ChannelCounts);
        counts[0] = Convert(channel);

        // A conversion that is spoilt is made again, since each has its own time anyway.
        if (!bus.IsDone() || (short)i2c.ReadWord((byte)Register.Result) != counts[0])
        {
            CountBadFrame();
        }
        else if (bus.Ready is { } ready)
        {
            place += ready.SecondsSince(previous) > LongestStepSeconds ? inputs.Length : 0;
            previous = ready;
            Hold(place++ / inputs.Length, channel, ready, counts);
            Vouch();
        }
    }

    private short Convert(int channel)
    {
        var counts = binding!.ReadRaw(inputs[channel]);
        return bus.MissedEdges <= MostMissedEdges
            ? counts
            : throw new HardwareException(
                $"The {Chip} converts, but no data-ready edges reach GPIO {settings.DataReadyPin}. "
                + "Look at the ALERT/RDY wire, its pull-up and the data-ready pin setting.");
    }

    // It has no ID and no reset of its own. A threshold that keeps all sixteen bits is the nearest thing.
    private void Identify()
    {
        const int Pattern = 0x5AA5;
        i2c.WriteWord((byte)Register.LowThreshold, Pattern);
        var found = i2c.ReadWord((byte)Register.LowThreshold);
        Wiring.RequireDriven(Chip, BitConverter.GetBytes(found), "SDA, SCL and their pull-ups");
        if (found != Pattern)
        {
            throw new HardwareException(
                $"The chip at 0x{settings.I2cAddress:X2} is no {Chip}: a register set to 0x{Pattern:X4} reads "
                + $"0x{found:X4}. Look at the address setting.");
        }
    }
}
