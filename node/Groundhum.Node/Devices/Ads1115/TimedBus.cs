using System.Buffers.Binary;
using System.Device.I2c;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads1115;

/// <summary>
/// Stands between the binding and the bus. The binding starts a conversion and then polls, on the system's clock and
/// for a second or so if the chip hangs, and it tells nobody when the conversion ran. Here the write that starts one
/// is stamped and returns when it is over, so the binding never has to wait.
/// </summary>
internal sealed class TimedBus(I2cDevice i2c, IBoardClock clock, IEdgeSource? edges) : I2cDevice
{
    private const double NominalSeconds = Ads1115Settings.WakeSeconds + Ads1115Settings.ConversionSeconds;
    private const double SlackSeconds = Ads1115Settings.ClockTolerance * NominalSeconds;

    // A start that took this much longer than the quickest was interrupted, before or after the chip heard it.
    private const double JitterSeconds = 100e-6;

    private double quickestStart = double.MaxValue;
    private int config;

    public override I2cConnectionSettings ConnectionSettings => i2c.ConnectionSettings;

    /// <summary>When the last conversion ended; none if that is not known well.</summary>
    public MonotonicTime? Ready { get; private set; }

    /// <summary>How many conversions in a row had no edge, though a pin is wired.</summary>
    public int MissedEdges { get; set; }

    public override void Read(Span<byte> buffer) => i2c.Read(buffer);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (buffer is not [(byte)Register.Config, _, _])
        {
            i2c.Write(buffer);
            return;
        }

        // The binding turns the ready pin on only through a GpioController, whose events have no time.
        config = BinaryPrimitives.ReadUInt16BigEndian(buffer[1..]) & ~(edges is null ? 0 : (int)Config.ComparatorOff);
        var before = clock.Now;
        i2c.WriteWord((byte)Register.Config, config);
        var started = clock.Now;
        quickestStart = Math.Min(quickestStart, started.SecondsSince(before));
        var due = started.AddSeconds(NominalSeconds);
        var edge = AwaitEdge(due);
        Ready = started.SecondsSince(before) < quickestStart + JitterSeconds ? edge ?? due : null;

        // Waiting for an edge has used up the slack already; polling tries once before it does.
        if (!(edges is null ? IsDoneAt(due) || IsDoneAt(due.AddSeconds(SlackSeconds)) : IsDone()))
        {
            throw new HardwareException("The ADS1115 does not finish a conversion. Look at its supply.");
        }
    }

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (writeBuffer is [(byte)Register.Config])
        {
            // The binding's poll: the chip has just given this very answer.
            BinaryPrimitives.WriteUInt16BigEndian(readBuffer, (ushort)config);
        }
        else
        {
            i2c.WriteRead(writeBuffer, readBuffer);
        }
    }

    /// <exception cref="HardwareException">The chip is not set as it was told.</exception>
    public bool IsDone()
    {
        var found = i2c.ReadWord((byte)Register.Config);
        if ((found | (int)Config.Idle) != config)
        {
            found = i2c.ReadWord((byte)Register.Config);
        }

        return (found | (int)Config.Idle) == config
            ? found == config
            : throw new HardwareException(
                $"The ADS1115's configuration reads 0x{found:X4}, not 0x{config:X4}. Look at its supply and SDA.");
    }

    private bool IsDoneAt(MonotonicTime time)
    {
        clock.Wait(Math.Max(0, time.SecondsSince(clock.Now)));
        return IsDone();
    }

    private MonotonicTime? AwaitEdge(MonotonicTime due)
    {
        while (edges is not null
            && edges.TryRead(Math.Max(0, due.SecondsSince(clock.Now) + SlackSeconds), out var edge))
        {
            if (Math.Abs(edge.Time.SecondsSince(due)) < SlackSeconds + JitterSeconds)
            {
                MissedEdges = 0;
                return edge.Time;
            }
        }

        MissedEdges += edges is null ? 0 : 1;
        return null;
    }
}
