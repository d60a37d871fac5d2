using System.Buffers.Binary;
using System.Device.I2c;

namespace Groundhum.Node.Devices;

/// <summary>The big-endian 16-bit registers behind a pointer that Texas Instruments' I2C chips have.</summary>
internal static class WordRegisters
{
    public static ushort ReadWord(this I2cDevice i2c, byte register)
    {
        Span<byte> word = stackalloc byte[2];
        i2c.WriteRead([register], word);
        return BinaryPrimitives.ReadUInt16BigEndian(word);
    }

    public static void WriteWord(this I2cDevice i2c, byte register, int value) =>
        i2c.Write([register, (byte)(value >> 8), (byte)value]);
}
