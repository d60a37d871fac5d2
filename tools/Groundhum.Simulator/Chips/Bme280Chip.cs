using System.Buffers.Binary;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>
/// A BME280 in sleep or normal mode, without humidity. Its input gives pascals, then degrees Celsius. Its trim has no
/// terms of higher order, so that the maker's compensation can be turned round by hand.
/// </summary>
public sealed class Bme280Chip : EmulatedChip, II2cChip
{
    private const int ControlAt = 0xF4;
    private const int T1 = 27_500;
    private const int T2 = 26_400;
    private const int P1 = 36_500;
    private const int P4 = 2850;
    private const double MeasuringSeconds = 16e-3;

    private readonly byte[] registers = new byte[256];
    private double firstReading;
    private int pointer;

    public Bme280Chip(VirtualTime time, IAnalogInput input)
        : base(time, new FrontEnd(input, [0, 1]), Crystal.Perfect) => PowerOn(Now);

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        pointer = bytes[0];
        if (bytes is [0xE0, 0xB6])
        {
            PowerOn(Now);
        }
        else if (bytes is [0xF2 or ControlAt or 0xF5, var value])
        {
            registers[pointer] = value;
            var isNormal = (registers[ControlAt] & 3) == 3;
            firstReading = isNormal ? Math.Min(firstReading, Clock.ReadingAt(Now) + MeasuringSeconds) : double.MaxValue;
        }
        else if (bytes.Length > 1)
        {
            throw new ChipMisuseException($"Register 0x{pointer:X2} cannot be written so.");
        }
    }

    public void Send(Span<byte> bytes, double byteSeconds)
    {
        if (Clock.ReadingAt(Now) >= firstReading)
        {
            var air = FrontEnd.Filter(Clock.SecondsAt(Clock.ReadingAt(Now)), default);
            Put(0xF7, 1_048_576 - 16 * P4 - air[0] * P1 / 6250);
            Put(0xFA, 16 * T1 + air[1] * 5120 * 16_384 / T2);
        }

        registers.AsSpan(pointer, bytes.Length).CopyTo(bytes);
    }

    protected override void PowerOn(double seconds)
    {
        Array.Clear(registers);
        BinaryPrimitives.WriteUInt16LittleEndian(registers.AsSpan(0x88), T1);
        BinaryPrimitives.WriteUInt16LittleEndian(registers.AsSpan(0x8A), T2);
        BinaryPrimitives.WriteUInt16LittleEndian(registers.AsSpan(0x8E), P1);
        BinaryPrimitives.WriteUInt16LittleEndian(registers.AsSpan(0x94), P4);
        (registers[0xD0], registers[0xF7], registers[0xFA], registers[0xFD]) = (0x60, 0x80, 0x80, 0x80);
        firstReading = double.MaxValue;
    }

    private void Put(int at, double counts)
    {
        var bits = (int)Math.Clamp(Math.Round(counts), 0, 0xFFFFF) << 4;
        (registers[at], registers[at + 1], registers[at + 2]) = ((byte)(bits >> 16), (byte)(bits >> 8), (byte)bits);
    }
}
