using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>An INA219 as it runs after a reset. Its input gives the volts of the bus, then the amperes.</summary>
public sealed class Ina219Chip(VirtualTime time, IAnalogInput input, double shuntOhms = 0.1)
    : EmulatedChip(time, new FrontEnd(input, [0, 1]), Crystal.Perfect), II2cChip
{
    private const double CycleSeconds = 2 * 532e-6;

    private double firstReading;
    private int pointer;

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        pointer = bytes[0];
        if (bytes is [0, >= 0x80, _])
        {
            PowerOn(Now);
        }
        else if (bytes is not [<= 2])
        {
            throw new ChipMisuseException("Only a reset, and reading registers 0 to 2, are emulated.");
        }
    }

    public void Send(Span<byte> bytes, double byteSeconds)
    {
        var cycle = Clock.LastTick(Now, firstReading, CycleSeconds);
        var values = FrontEnd.Filter(Clock.SecondsAt(firstReading + Math.Max(0, cycle) * CycleSeconds), default);
        var value = pointer switch
        {
            0 => 0x399F,
            _ when cycle < 0 => 0,
            1 => (int)Math.Clamp(Math.Round(values[1] * shuntOhms / 10e-6), -32_000, 32_000),
            _ => (int)Math.Clamp(Math.Round(values[0] / 4e-3), 0, 8000) << 3 | 0b10,
        };
        (bytes[0], bytes[1]) = ((byte)(value >> 8), (byte)value);
    }

    protected override void PowerOn(double seconds) => firstReading = Clock.ReadingAt(seconds) + CycleSeconds;
}
