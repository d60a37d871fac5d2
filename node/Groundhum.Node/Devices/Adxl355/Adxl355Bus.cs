using System.Device.I2c;
using System.Device.Spi;

namespace Groundhum.Node.Devices.Adxl355;

/// <summary>The chip's registers, over either of its buses.</summary>
internal interface IAdxl355Bus : IDisposable
{
    void Read(Register first, Span<byte> values);

    void Write(Register register, byte value);
}

internal sealed class Adxl355Spi(SpiDevice spi) : IAdxl355Bus
{
    private readonly byte[] request = new byte[1 + Adxl355Driver.FifoBytes];
    private readonly byte[] answer = new byte[1 + Adxl355Driver.FifoBytes];

    public void Read(Register first, Span<byte> values)
    {
        request[0] = (byte)((int)first << 1 | 1);
        spi.TransferFullDuplex(request.AsSpan(0, 1 + values.Length), answer.AsSpan(0, 1 + values.Length));
        answer.AsSpan(1, values.Length).CopyTo(values);
    }

    public void Write(Register register, byte value) => spi.Write([(byte)((int)register << 1), value]);

    public void Dispose() => spi.Dispose();
}

internal sealed class Adxl355I2c(I2cDevice i2c) : IAdxl355Bus
{
    public void Read(Register first, Span<byte> values) => i2c.WriteRead([(byte)first], values);

    public void Write(Register register, byte value) => i2c.Write([(byte)register, value]);

    public void Dispose() => i2c.Dispose();
}
