namespace Groundhum.Node.Capture;

/// <summary>A stream that can only be read, by a function that gives 0 at its end.</summary>
public sealed class PulledStream(Func<Memory<byte>, int> read) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>A pipe or a file that ends when told to stop, although a read of a pipe cannot be cancelled.</summary>
    /// <param name="open">Opening a named pipe waits too.</param>
    public static PulledStream Until(Func<Stream> open, CancellationToken stop)
    {
        var (stream, own) = (new Lazy<Stream>(open), new byte[1 << 16]);
        return new PulledStream(buffer =>
        {
            try
            {
                var count = Task.Run(() => stream.Value.Read(own, 0, Math.Min(own.Length, buffer.Length)), stop)
                    .WaitAsync(stop)
                    .GetAwaiter()
                    .GetResult();
                own.AsMemory(0, count).CopyTo(buffer);
                return count;
            }
            catch (OperationCanceledException)
            {
                return 0;
            }
        });
    }

    public override int Read(byte[] buffer, int offset, int count) => read(buffer.AsMemory(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
