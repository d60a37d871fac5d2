namespace Groundhum.Formats.MiniSeed;

/// <summary>Look-ahead on a stream that may not seek.</summary>
internal sealed class ByteWindow(Stream stream, long position)
{
    private byte[] buffer = new byte[1 << 14];
    private int start;
    private int end;
    private bool hasEnded;

    public long Position { get; private set; } = position;

    /// <summary>At least this many of the next bytes, or all that are left.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (end - start < count && !hasEnded)
        {
            var target = count > buffer.Length ? new byte[count] : buffer;
            Array.Copy(buffer, start, target, 0, end - start);
            (buffer, end, start) = (target, end - start, 0);
            end += stream.ReadAtLeast(buffer.AsSpan(end), count - end, throwOnEndOfStream: false);
            hasEnded = end < count;
        }

        return buffer.AsSpan(start, end - start);
    }

    public void Skip(int count)
    {
        start += count;
        Position += count;
    }
}
