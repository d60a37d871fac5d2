using System.Buffers.Binary;
using System.Device.Spi;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads131M04;

/// <summary>
/// Every frame, whatever its command, takes a conversion out of the two-sample buffer and makes a false edge if it
/// leaves one there (8.5.1.9.1), and a conversion that ends during a frame gets no edge (8.5.1.5). Data-ready is kept
/// as a level: as a pulse it skips edges when the host is late. The status word of each frame shows a reset or a
/// changed register at once.
/// </summary>
internal sealed class Ads131M04Driver(
    Ads131M04Settings settings, IBoardClock clock, SpiDevice spi, IEdgeSource edges, IOutputPin? reset)
    : BufferedDigitizer(clock, edges, settings.Format)
{
    private const string Chip = Ads131M04Settings.Chip;
    private const int WordBytes = 3;
    private const int FrameBytes = 6 * WordBytes;
    private const int BufferDepth = 2;
    private const int AllChannelsHighResolution = 0x0F02;

    // How often an extra frame proves that no older conversion is waiting in the buffer.
    private const int AuditEvery = 512;

    // Wider than any crystal, and far narrower than the step to the next usual one.
    private const double RateTolerance = 0.005;

    private const Status Watched = Status.Locked | Status.RegistersChanged | Status.AnsiCrc | Status.WasReset
        | Status.Words32 | Status.Words24;

    private readonly int[] inputs = [.. settings.Inputs];
    private readonly int clockValue = AllChannelsHighResolution | settings.OversamplingCode << 2;
    private readonly int gainValue = settings.GainCode * 0x1111;
    private readonly byte[] nullFrame = Compose(new byte[FrameBytes], Command.Null, null);
    private readonly byte[] request = new byte[FrameBytes];
    private readonly byte[] answer = new byte[FrameBytes];

    protected override string BusAdvice => Wiring.SpiAdvice(Chip, settings.SpiBus, settings.ChipSelect);

    private int Response => BinaryPrimitives.ReadUInt16BigEndian(answer);

    private bool HasData => ((Status)Response & Status.DataReady) != 0;

    public override void Dispose()
    {
        base.Dispose();
        spi.Dispose();
        reset?.Dispose();
    }

    protected override string Configure()
    {
        Reset();
        var id = Identify();
        Write(Register.Mode, (int)(Mode.RegisterCrc | Mode.InputCrc | Mode.Words24 | Mode.Timeout));
        Write(Register.Clock, clockValue);
        Write(Register.Gain, gainValue);

        // A write is carried out even if its CRC is wrong (8.3.12); only the lock keeps noise out of the registers.
        Send(Command.Lock);
        var hasEdges = TryLock();

        // The answer to the lock, then a status that still reports our own writes.
        Send(Command.Null);
        Send(Command.Null);
        if (!hasEdges)
        {
            throw new HardwareException(HasData
                ? $"The {Chip} converts, but no data-ready edges reach GPIO {settings.DataReadyPin}. "
                    + "Look at the DRDY wire and the data-ready pin setting."
                : $"The {Chip} answers but does not convert: it has no master clock. "
                    + $"Look for {settings.ClockHz / 1e6} MHz on CLKIN.");
        }

        var (rateHz, wantedHz) = (1 / Grid.PeriodSeconds, settings.Format.RateHz);
        if (Math.Abs(rateHz / wantedHz - 1) > RateTolerance)
        {
            throw new HardwareException(
                $"The {Chip} converts at {rateHz:F1} Hz, not {wantedHz:0.#} Hz, as if CLKIN were "
                + $"{settings.ClockHz / 1e6 * rateHz / wantedHz:F2} MHz. "
                + "Look at the oscillator and the clock setting.");
        }

        return $"{Chip} (ID 0x{id:X4}), gain {settings.Gain}, {wantedHz:0.#} Hz";
    }

    protected override bool TryTake(MonotonicTime ready) =>
        TryReadFrame(ready, isDue: true) && (Next % AuditEvery != 0 || TryReadFrame(default, isDue: false));

    protected override bool TryDrain() =>
        Send(ReadOf(Register.Clock))
        && Send(ReadOf(Register.Gain)) && Confirm(Register.Clock, clockValue)
        && Send(Command.Null) && Confirm(Register.Gain, gainValue);

    protected override bool IsEmpty() => TryReadStatus() && !HasData;

    private static Command ReadOf(Register register) => Command.Read | (Command)((int)register << 7);

    // The input CRC follows the last word of the command, as in Linux's ti-ads131m02.c.
    private static byte[] Compose(byte[] frame, Command command, int? value)
    {
        Array.Clear(frame);
        BinaryPrimitives.WriteUInt16BigEndian(frame, (ushort)command);
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(WordBytes), (ushort)(value ?? 0));
        var length = value is null ? WordBytes : 2 * WordBytes;
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(length), (ushort)Crc16.OfWords(frame.AsSpan(0, length)));
        return frame;
    }

    private bool TryReadFrame(MonotonicTime ready, bool isDue)
    {
        if (!TryReadStatus())
        {
            return false;
        }

        var position = Grid.PositionOf(Clock.Now);
        if (position > Next + BufferDepth - Grid.Margin)
        {
            return false;
        }

        if (HasData ? position < Next - Grid.Margin : isDue)
        {
            throw OutOfStep();
        }

        if (HasData)
        {
            var counts = default(ChannelCounts);
            for (var channel = 0; channel < inputs.Length; channel++)
            {
                counts[channel] = BinaryPrimitives.ReadInt32BigEndian(answer.AsSpan(WordBytes * (1 + inputs[channel])))
                    >> 8;
            }

            Accept(ready, counts);
        }

        return true;
    }

    private bool TryReadStatus()
    {
        if (!Send(Command.Null))
        {
            return false;
        }

        var status = (Status)Response;
        if ((status & Watched) != (Status.Locked | Status.Words24))
        {
            throw new HardwareException(
                $"The {Chip} lost its settings (status 0x{Response:X4}). Look at its supply and at SYNC/RESET.");
        }

        // The previous command was garbled. It was a null, and this frame has its own CRC.
        if ((status & Status.InputCrcError) != 0)
        {
            CountBadFrame();
        }

        return true;
    }

    private void Reset()
    {
        // A pulse that is too short only synchronises (8.4.1.2). The least, 2048 clocks, is unconfirmed; hence twice.
        const int PulseClocks = 4096;
        const double RecoverySeconds = 1e-3;
        if (reset is not null)
        {
            reset.Write(isHigh: false);
            Clock.Wait(PulseClocks / settings.ClockHz);
            reset.Write(isHigh: true);
            Clock.Wait(RecoverySeconds);
        }

        Send(Command.Unlock);
        Send(Command.Reset);
        Clock.Wait(RecoverySeconds);
    }

    private int Identify()
    {
        Send(ReadOf(Register.Id));
        var isSound = Send(Command.Null);
        Wiring.RequireDriven(
            Chip,
            answer,
            $"its supply, DOUT to MISO, SCLK, CS to CE{settings.ChipSelect}, and that SYNC/RESET is high");
        if (Response >> 8 != 0x24)
        {
            throw new HardwareException(
                $"The chip gives ID 0x{Response:X4}, where an {Chip} gives 0x24xx. "
                + "Look at which chip it is, and at DIN to MOSI.");
        }

        return isSound
            ? Response
            : throw new HardwareException(
                $"The {Chip}'s frames fail their CRC. Shorten the wires or slow the SPI clock.");
    }

    private void Write(Register register, int value)
    {
        Send(Command.Write | (Command)((int)register << 7), value);
        Send(ReadOf(register));
        Send(Command.Null);
        Confirm(register, value);
    }

    private bool Confirm(Register register, int value) => Response == value
        ? true
        : throw new HardwareException(
            $"The {Chip}'s register {(int)register} reads 0x{Response:X4}, not 0x{value:X4}. "
            + "Look at DIN to MOSI and at its supply.");

    /// <summary>Exchanges a frame, which answers the command before; false if it fails its CRC.</summary>
    private bool Send(Command command, int? value = null)
    {
        spi.TransferFullDuplex(command == Command.Null ? nullFrame : Compose(request, command, value), answer);
        var crc = BinaryPrimitives.ReadUInt16BigEndian(answer.AsSpan(FrameBytes - WordBytes));
        if (crc == Crc16.OfWords(answer.AsSpan(0, FrameBytes - WordBytes)))
        {
            return true;
        }

        CountBadFrame();
        return false;
    }
}
