using System.Device.I2c;
using System.Device.Spi;

namespace Groundhum.Node.Hardware.Linux;

/// <summary>A board under 64-bit Linux, reached through libc alone. Nothing is opened until it is asked for.</summary>
/// <param name="gpioChip">Such as /dev/gpiochip0; without it, a Raspberry Pi's header is found by its label.</param>
public sealed class LinuxBoard(string? gpioChip = null) : IBoard
{
    public IBoardClock Clock { get; } = new LinuxClock();

    public SpiDevice OpenSpi(SpiConnectionSettings settings) => Buses.OpenSpi(settings);

    public I2cDevice OpenI2c(I2cConnectionSettings settings) => Buses.OpenI2c(settings);

    public IEdgeSource OpenEdges(int pin, EdgeKind kind)
    {
        using var chip = OpenChip();
        return chip.OpenEdges(pin, kind);
    }

    public IOutputPin OpenOutput(int pin, bool isHigh)
    {
        using var chip = OpenChip();
        return chip.OpenOutput(pin, isHigh);
    }

    public IEdgeSource OpenPulses(string device) => new PpsPulses(device);

    public ISerialPort OpenSerial(string port, int baud) =>
        port.StartsWith(GpsdLink.Scheme, StringComparison.Ordinal) ? GpsdLink.Open(port) : SerialLink.Open(port, baud);

    private GpioChip OpenChip() => gpioChip is null ? GpioChip.OpenHeader() : GpioChip.Open(gpioChip);
}
