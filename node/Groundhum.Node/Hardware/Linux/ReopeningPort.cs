namespace Groundhum.Node.Hardware.Linux;

/// <summary>A way to a receiver's bytes that can be opened again and again.</summary>
internal interface IReceiverLink
{
    bool TakesCommands { get; }

    /// <summary>Gives a non-blocking descriptor, or minus the error number. It may wait, but not allocate.</summary>
    int TryOpen();
}

/// <summary>
/// A receiver's bytes, from a link that may break and return. Opening and closing can wait on USB or a network, so
/// a thread of its own does both. Read and Write are for one thread at a time.
/// </summary>
internal sealed unsafe class ReopeningPort : ISerialPort
{
    private const int RetryMilliseconds = 250;

    /// <summary>Without flow control a port always drains, so only a dead one is full for this long.</summary>
    private const double LongestWriteSeconds = 2;

    private readonly IReceiverLink _link;
    private readonly ManualResetEventSlim _closing = new();
    private readonly Thread _reopener;

    // Hands the descriptor over: it is the caller's while this is false, and the reopener's while it is true.
    private volatile bool _isBroken;
    private int _fd;

    public ReopeningPort(IReceiverLink link, int fd)
    {
        (_link, _fd) = (link, fd);
        _reopener = new Thread(Reopen) { IsBackground = true, Name = "receiver link" };
        _reopener.Start();
    }

    public int Read(Span<byte> buffer)
    {
        ObjectDisposedException.ThrowIf(_closing.IsSet, this);
        if (_isBroken || buffer.IsEmpty)
        {
            return 0;
        }

        fixed (byte* start = buffer)
        {
            var count = (int)Libc.Read(_fd, start, buffer.Length);

            // No bytes yet is EAGAIN; a count of zero is a hang-up.
            if (count == 0 || (count < 0 && Libc.Errno is not (Abi.EAGAIN or Abi.EINTR)))
            {
                _isBroken = true;
            }

            return Math.Max(0, count);
        }
    }

    /// <summary>What is written to a receiver that is away is lost, as it would be on a cut wire.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        ObjectDisposedException.ThrowIf(_closing.IsSet, this);
        while (_link.TakesCommands && !_isBroken && !bytes.IsEmpty)
        {
            fixed (byte* start = bytes)
            {
                var count = (int)Libc.Write(_fd, start, bytes.Length);
                if (count > 0)
                {
                    bytes = bytes[count..];
                }
                else if (Libc.Errno is not (Abi.EAGAIN or Abi.EINTR)
                    || !Libc.Poll(_fd, Abi.POLLOUT, LongestWriteSeconds))
                {
                    _isBroken = true;
                }
            }
        }
    }

    public void Dispose()
    {
        _closing.Set();
        _reopener.Join();
        Libc.Release(ref _fd);
    }

    private void Reopen()
    {
        while (!_closing.Wait(RetryMilliseconds))
        {
            if (_isBroken)
            {
                // Closing first frees the name: while it is held, a USB receiver returns as ttyUSB1, not ttyUSB0.
                Libc.Release(ref _fd);
                _fd = _link.TryOpen();
                _isBroken = _fd < 0;
            }
        }
    }
}
