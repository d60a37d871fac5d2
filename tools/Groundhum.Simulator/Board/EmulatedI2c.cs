using System.Device.I2c;
using Groundhum.Simulator.Chips;

namespace Groundhum.Simulator.Board;

/// <summary>An i2c-dev device. An address that nothing acknowledges throws, as it does on Linux.</summary>
internal sealed class EmulatedI2c(
    I2cConnectionSettings settings, double busHz, VirtualTime time, HostClock host, EmulatedChip? chip) : I2cDevice
{
    private const double OverheadSeconds = 15e-6;

    // Eight bits and the acknowledge.
    private readonly double byteSeconds = 9 / busHz;

    public override I2cConnectionSettings ConnectionSettings => settings;

    public override void Read(Span<byte> buffer) => WriteRead([], buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => WriteRead(buffer, []);

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        host.Wait(OverheadSeconds);
        if (!writeBuffer.IsEmpty)
        {
            Address(1 + writeBuffer.Length).Receive(writeBuffer);
        }

        if (!readBuffer.IsEmpty)
        {
            Address(1).Send(readBuffer, byteSeconds);
            chip!.Garble(readBuffer);
            time.Wait(readBuffer.Length * byteSeconds);
        }
    }

    private II2cChip Address(int bytes)
    {
        time.Wait(bytes * byteSeconds);
        return chip is II2cChip target && chip.CatchUp()
            ? target
            : throw new IOException($"Nothing acknowledges address 0x{settings.DeviceAddress:X2}.");
    }
}
