using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Groundhum.Node.Capture;

/// <summary>
/// What capture tells the rest of the node. Payloads are structs as they lie in little-endian memory.
/// </summary>
internal enum Message : byte
{
    /// <summary>A <see cref="Hello"/>; capture has started.</summary>
    Hello = 1,

    /// <summary>Some <see cref="Devices.Conversion"/>s.</summary>
    Conversions,

    /// <summary>An <see cref="Hardware.Edge"/> of PPS.</summary>
    Pulse,

    /// <summary>Two monotonic times, then the receiver's bytes that arrived between them.</summary>
    Serial,

    /// <summary>A <see cref="Tick"/>; all that happened before it has been told.</summary>
    Tick,

    /// <summary>A <see cref="Part"/>, then in UTF-8 what is wrong with it; nothing if it is well again.</summary>
    Problem,

    /// <summary>Only in the spool: a <see cref="Recording.Stretch"/>.</summary>
    Stretch,

    /// <summary>Only in the spool: a <see cref="Recording.SpoolMark"/>.</summary>
    Mark,
}

internal enum Part : byte
{
    Digitizer,
    Receiver,
    Pulses,
}

/// <param name="Boot">Monotonic times can be compared only within one boot.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Hello(int Version, Guid Boot, Hardware.MonotonicTime Now)
{
    public const int CurrentVersion = 1;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Tick(Hardware.MonotonicTime Now, Devices.DigitizerFaults Faults);

/// <summary>Frames messages as a kind, a 24-bit length, the payload and a CRC-32C. It allocates nothing.</summary>
internal sealed class MessageWriter(Stream stream)
{
    private readonly byte[] buffer = new byte[1 << 16];
    private int used;

    public void Write<T>(Message kind, in T head, ReadOnlySpan<byte> tail = default)
        where T : struct => Write(kind, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in head)), tail);

    public void Write(Message kind, ReadOnlySpan<byte> head, ReadOnlySpan<byte> tail = default)
    {
        var length = head.Length + tail.Length;
        if (used + 8 + length > buffer.Length)
        {
            Flush();
        }

        BinaryPrimitives.WriteInt32LittleEndian(buffer.AsSpan(used), (length << 8) | (int)kind);
        head.CopyTo(buffer.AsSpan(used + 4));
        tail.CopyTo(buffer.AsSpan(used + 4 + head.Length));
        BinaryPrimitives.WriteUInt32LittleEndian(
            buffer.AsSpan(used + 4 + length),
            Check(buffer.AsSpan(used + 4, length)));
        used += 8 + length;
    }

    internal static uint Check(ReadOnlySpan<byte> payload)
    {
        var crc = uint.MaxValue;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(payload))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        foreach (var rest in payload[(payload.Length & ~7)..])
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return crc;
    }

    public void Flush()
    {
        stream.Write(buffer, 0, used);
        used = 0;
    }
}

internal sealed class MessageReader(Stream stream)
{
    private readonly byte[] buffer = new byte[1 << 16];

    /// <returns>False at the end, or where the stream stops making sense, as after a power cut.</returns>
    public bool TryRead(out Message kind, out ReadOnlySpan<byte> payload)
    {
        var head =
            stream.ReadAtLeast(buffer.AsSpan(0, 4), 4, throwOnEndOfStream: false) == 4
                ? BinaryPrimitives.ReadUInt32LittleEndian(buffer)
                : 0;
        kind = (Message)(byte)head;
        var body = buffer.AsSpan(0, (int)Math.Min((head >> 8) + 4, buffer.Length));
        payload = body[..^4];
        return kind is >= Message.Hello and <= Message.Mark
            && stream.ReadAtLeast(body, body.Length, throwOnEndOfStream: false) == (head >> 8) + 4
            && BinaryPrimitives.ReadUInt32LittleEndian(body[^4..]) == MessageWriter.Check(payload);
    }
}
