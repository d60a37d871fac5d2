using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>What a bus's failures say about its wires.</summary>
internal static class Wiring
{
    /// <exception cref="HardwareException">The answer is that of a line that nothing drives.</exception>
    public static void RequireDriven(string chip, ReadOnlySpan<byte> answer, string wires)
    {
        var level = !answer.ContainsAnyExcept((byte)0) ? "zeros" : !answer.ContainsAnyExcept((byte)0xFF) ? "ones" : "";
        if (level != "")
        {
            throw new HardwareException($"No {chip} answers: the bus reads all {level}. Look at {wires}.");
        }
    }

    public static string SpiAdvice(string chip, int bus, int chipSelect) =>
        $"The {chip}'s bus /dev/spidev{bus}.{chipSelect} fails. Look for dtparam=spi=on in config.txt.";

    public static string I2cAdvice(string chip, int bus, int address) =>
        $"No {chip} answers at address 0x{address:X2} on I2C bus {bus}. Look at its supply, SDA, SCL and address pin.";
}
