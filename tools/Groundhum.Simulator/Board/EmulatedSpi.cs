using System.Device.Spi;
using Groundhum.Simulator.Chips;

namespace Groundhum.Simulator.Board;

/// <summary>A spidev device. With no chip on it, it reads zeros, as a Raspberry Pi's pulled-down MISO does.</summary>
internal sealed class EmulatedSpi(SpiConnectionSettings settings, VirtualTime time, HostClock host, EmulatedChip? chip)
    : SpiDevice
{
    // The system call and the controller's set-up.
    private const double OverheadSeconds = 12e-6;

    private readonly ISpiChip? target = (ISpiChip?)chip;
    private readonly double byteSeconds = 8.0 / settings.ClockFrequency;
    private readonly byte[] zeros = new byte[4096];
    private readonly byte[] ignored = new byte[4096];

    public override SpiConnectionSettings ConnectionSettings => settings;

    public override void Read(Span<byte> buffer) => TransferFullDuplex(zeros.AsSpan(0, buffer.Length), buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => Exchange(buffer, ignored.AsSpan(0, buffer.Length));

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (writeBuffer.Length != readBuffer.Length)
        {
            throw new ArgumentException("The buffers of a transfer must be equally long.");
        }

        Exchange(writeBuffer, readBuffer);
        chip?.Garble(readBuffer);
    }

    private void Exchange(ReadOnlySpan<byte> mosi, Span<byte> miso)
    {
        host.Wait(OverheadSeconds);
        miso.Clear();
        if (target is not null && chip!.CatchUp())
        {
            if (settings.Mode != target.Mode || settings.ClockFrequency > target.FastestHz
                || settings.DataBitLength != 8 || settings.DataFlow != DataFlow.MsbFirst)
            {
                throw new ChipMisuseException(
                    $"The chip takes SPI {target.Mode} up to {target.FastestHz} Hz in bytes, high bit first, "
                    + $"not {settings.Mode} at {settings.ClockFrequency} Hz.");
            }

            target.Transfer(mosi, miso, byteSeconds);
        }

        time.Wait(mosi.Length * byteSeconds);
    }
}
