using System.Device.Spi;

namespace Groundhum.Simulator.Chips;

public interface ISpiChip
{
    SpiMode Mode { get; }

    int FastestHz { get; }

    /// <summary>One transfer, which begins now. The answer starts out as zeros.</summary>
    void Transfer(ReadOnlySpan<byte> mosi, Span<byte> miso, double byteSeconds);
}

public interface II2cChip
{
    /// <summary>A write, which has just ended.</summary>
    void Receive(ReadOnlySpan<byte> bytes);

    /// <summary>A read, which begins now.</summary>
    void Send(Span<byte> bytes, double byteSeconds);
}

/// <summary>
/// The host did what the chip's datasheet forbids, or the emulator does not model. No driver catches it.
/// </summary>
public sealed class ChipMisuseException(string message) : Exception(message);
