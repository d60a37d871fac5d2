using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>An ADS1115 making single conversions, with sensors between each of AIN0 to AIN2 and AIN3.</summary>
public sealed class Ads1115Chip : EmulatedChip, II2cChip
{
    private const double WakeSeconds = 25e-6;

    private readonly int[] registers = new int[4];
    private int pointer;
    private int running;
    private double length;
    private double endReading;

    public Ads1115Chip(VirtualTime time, FrontEnd frontEnd, Crystal crystal)
        : base(time, frontEnd, crystal) => PowerOn(Now);

    private bool IsBusy => !double.IsInfinity(endReading);

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        Finish();
        pointer = bytes[0];
        if (pointer > 3 || bytes.Length is not (1 or 3) || (pointer == 0 && bytes.Length == 3))
        {
            throw new ChipMisuseException(
                "A write is a pointer up to 3, alone or with two bytes for registers 1 to 3.");
        }

        if (bytes.Length == 1)
        {
            return;
        }

        var value = bytes[1] << 8 | bytes[2];
        registers[pointer] = pointer == 1 ? value & 0x7FFF : value;
        if (pointer == 1 && (value & 0x0100) == 0)
        {
            throw new ChipMisuseException("Continuous conversion is not emulated.");
        }

        // A start during a conversion is ignored.
        if (pointer == 1 && value >= 0x8000 && !IsBusy)
        {
            ReadOnlySpan<int> rates = [8, 16, 32, 64, 128, 250, 475, 860];
            (running, length) = (value, 1.0 / rates[value >> 5 & 7]);
            endReading = Clock.ReadingAt(Now) + WakeSeconds + length;
        }
    }

    public void Send(Span<byte> bytes, double byteSeconds)
    {
        if (bytes.Length != 2)
        {
            throw new ChipMisuseException("A register is two bytes.");
        }

        Finish();
        var value = registers[pointer] | (pointer == 1 && !IsBusy ? 0x8000 : 0);
        (bytes[0], bytes[1]) = ((byte)(value >> 8), (byte)value);
    }

    protected override void PowerOn(double seconds)
    {
        (registers[0], registers[1], registers[2], registers[3]) = (0, 0x0583, 0x8000, 0x7FFF);
        (pointer, endReading) = (0, double.PositiveInfinity);
    }

    protected override double NextReady(double seconds)
    {
        var isReadyPin = (registers[1] & 0x0B) < 3 && registers[2] < 0x8000 && registers[3] >= 0x8000;
        return isReadyPin && Clock.SecondsAt(endReading) is var end && end > seconds ? end : double.PositiveInfinity;
    }

    private void Finish()
    {
        if (Clock.ReadingAt(Now) < endReading)
        {
            return;
        }

        var average = default(SincFilter).Then(256, length / 256);
        var pins = FrontEnd.Filter(Clock.SecondsAt(endReading - length / 2), average);
        var volts = (running >> 12 & 7) switch
        {
            0 => pins[0] - pins[1],
            < 4 and var choice => pins[choice - 1] - pins[3],
            var choice => pins[choice - 4],
        };
        var range = (running >> 9 & 7) is var code && code == 0 ? 6.144 : 8.192 / (1 << Math.Min(code, 5));
        registers[0] = FrontEnd.Quantize(volts / range * 32768, 16) & 0xFFFF;
        endReading = double.PositiveInfinity;
    }
}
