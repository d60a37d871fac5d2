using System.Device.Spi;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads1256;

/// <summary>The chip's commands with the pauses that it needs, on which two independent public drivers agree.</summary>
internal sealed class Ads1256Bus(IBoardClock clock, SpiDevice spi, IOutputPin chipSelect) : IDisposable
{
    // t6 is 50 clocks from a read command to its data; t11 is at most 24 between commands, and covers t10 before CS.
    private const double ReadPauseSeconds = 52 / Ads1256Settings.ClockHz;
    private const double CommandPauseSeconds = 26 / Ads1256Settings.ClockHz;

    /// <summary>Raises and lowers CS, which makes the chip forget a command that it got only part of.</summary>
    public void Select()
    {
        chipSelect.Write(isHigh: true);
        clock.Wait(CommandPauseSeconds);
        chipSelect.Write(isHigh: false);
    }

    public void Send(Command command) => Send([(byte)command]);

    public void Write(Register register, int value) =>
        Send([(byte)((int)Command.WriteRegisters | (int)register), 0, (byte)value]);

    /// <summary>The first four registers, with the status in the top byte.</summary>
    public uint ReadRegisters() => Ask([(byte)Command.ReadRegisters, 3], 4);

    public int ReadData() => (int)(Ask([(byte)Command.ReadData], 3) << 8) >> 8;

    public void Dispose()
    {
        chipSelect.Write(isHigh: true);
        chipSelect.Dispose();
        spi.Dispose();
    }

    private void Send(ReadOnlySpan<byte> command)
    {
        spi.Write(command);
        clock.Wait(CommandPauseSeconds);
    }

    private uint Ask(ReadOnlySpan<byte> command, int length)
    {
        Span<byte> answer = stackalloc byte[length];
        spi.Write(command);
        clock.Wait(ReadPauseSeconds);
        spi.Read(answer);
        clock.Wait(CommandPauseSeconds);
        var value = 0u;
        foreach (var part in answer)
        {
            value = value << 8 | part;
        }

        return value;
    }
}
