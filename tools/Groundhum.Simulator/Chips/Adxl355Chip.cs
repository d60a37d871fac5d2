using System.Device.Spi;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>
/// An ADXL355 on its internal clock, after its datasheet. The filter has the tabled delay and is a sinc², which has
/// the tabled droop; the sensor and the analog filter before it are taken to be perfect.
/// </summary>
public sealed class Adxl355Chip : EmulatedChip, ISpiChip, II2cChip
{
    private const int FifoAt = 0x11;
    private const int FilterAt = 0x28;
    private const int RangeAt = 0x2C;
    private const int PowerAt = 0x2D;
    private const int ResetAt = 0x2F;
    private const int Depth = 96;

    private readonly byte[] registers = new byte[0x30];
    private readonly Queue<int> fifo = new(Depth);
    private SincFilter filter;
    private double firstReading;
    private double period = 1;
    private double delay;
    private long made;
    private int pointer;
    private int word;

    public Adxl355Chip(VirtualTime time, FrontEnd frontEnd, Crystal crystal)
        : base(time, frontEnd, crystal)
    {
        frontEnd.IsPrecise = true;
        PowerOn(Now);
    }

    public SpiMode Mode => SpiMode.Mode0;

    public int FastestHz => 10_000_000;

    protected override EdgeKind ReadyEdge => EdgeKind.Rising;

    public void Transfer(ReadOnlySpan<byte> mosi, Span<byte> miso, double byteSeconds)
    {
        pointer = mosi[0] >> 1;
        if ((mosi[0] & 1) == 1)
        {
            Send(miso[1..], byteSeconds);
        }
        else
        {
            Store(mosi[1..]);
        }
    }

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        pointer = bytes[0];
        Store(bytes[1..]);
    }

    public void Send(Span<byte> bytes, double byteSeconds)
    {
        for (int i = 0, fifoBytes = 0; i < bytes.Length; i++)
        {
            Fill(Now + i * byteSeconds);
            if (pointer == FifoAt)
            {
                // A word leaves the FIFO with its first byte; one from an empty FIFO has only the empty bit.
                word = fifoBytes % 3 > 0 ? word : fifo.TryDequeue(out var oldest) ? oldest : 0b10;
                bytes[i] = (byte)(word >> 16 - 8 * (fifoBytes++ % 3));
            }
            else if (pointer < registers.Length)
            {
                bytes[i] = pointer == 5 ? (byte)fifo.Count : registers[pointer];
                registers[4] = pointer++ == 4 ? (byte)0 : registers[4];
            }
            else
            {
                throw new ChipMisuseException($"There is no register 0x{pointer:X2}.");
            }
        }
    }

    protected override void PowerOn(double seconds)
    {
        Array.Clear(registers);
        (registers[0], registers[1], registers[2], registers[3]) = (0xAD, 0x1D, 0xED, 0x01);
        (registers[0x29], registers[RangeAt], registers[PowerAt]) = (Depth, 0x81, 0x01);
        firstReading = double.PositiveInfinity;
        fifo.Clear();
    }

    protected override double NextReady(double seconds) => Clock.NextTick(seconds, firstReading, period);

    private void Store(ReadOnlySpan<byte> values)
    {
        foreach (var value in values)
        {
            Fill(Now);
            var isMeasuring = (registers[PowerAt] & 1) == 0;
            if (pointer == ResetAt && value == 0x52)
            {
                PowerOn(Now);
            }
            else if (pointer is not (FilterAt or RangeAt or PowerAt))
            {
                throw new ChipMisuseException($"Setting register 0x{pointer:X2} is not possible or not emulated.");
            }
            else if (isMeasuring && pointer != PowerAt)
            {
                throw new ChipMisuseException($"Register 0x{pointer:X2} changes in standby only.");
            }
            else
            {
                registers[pointer] = value;
                if (pointer == PowerAt && isMeasuring != ((value & 1) == 0))
                {
                    Switch(isOn: !isMeasuring);
                }
            }

            pointer++;
        }
    }

    private void Switch(bool isOn)
    {
        ReadOnlySpan<double> delayMilliseconds = [0.63, 1.00, 1.78, 3.26, 6.27, 12.34, 24.18];
        var code = registers[FilterAt];
        if (code >= delayMilliseconds.Length || (registers[RangeAt] & 3) == 0)
        {
            throw new ChipMisuseException("This filter or range is not possible or not emulated.");
        }

        (period, delay, made) = ((1 << code) / 4000.0, delayMilliseconds[code] / 1000, 0);
        filter = default(SincFilter).Then(256 << code, 1 / 1.024e6, 2);
        firstReading = isOn ? Clock.ReadingAt(Now) + period : double.PositiveInfinity;
    }

    private void Fill(double seconds)
    {
        var last = Clock.LastTick(seconds, firstReading, period);

        // What was overwritten unread need not be worked out.
        for (made = Math.Max(made, last - Depth / 3); made <= last; made++)
        {
            var centre = firstReading + made * period - delay;
            var at = Clock.SecondsAt(centre);
            var stretch = Math.Min(1.1, (Clock.SecondsAt(centre + 1e-4) - at) / 1e-4);
            var motion = FrontEnd.Filter(at, filter, stretch);
            var countsPerG = (512_000 >> (registers[RangeAt] & 3)) * (made < 3 ? 0.5 : 1);
            for (var axis = 0; axis < 3; axis++)
            {
                var bits = FrontEnd.Quantize(motion[axis] / 9.80665 * countsPerG, 20) << 4;
                registers[8 + 3 * axis] = (byte)(bits >> 16);
                registers[9 + 3 * axis] = (byte)(bits >> 8);
                registers[10 + 3 * axis] = (byte)bits;
                if (fifo.Count == Depth)
                {
                    fifo.Dequeue();
                    registers[4] |= 0x04;
                }

                fifo.Enqueue(bits | (axis == 0 ? 1 : 0));
            }

            registers[4] |= (byte)(fifo.Count == Depth ? 0x03 : 0x01);
        }
    }
}
