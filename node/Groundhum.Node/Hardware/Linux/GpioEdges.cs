namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// The edges of one line. A full buffer loses its oldest, which the sequence shows. Edges that come while the kernel
/// is still handling an earlier one can merge without being counted, which only their times show.
/// </summary>
internal sealed unsafe class GpioEdges(int fd, int pin) : IEdgeSource
{
    private int _fd = fd;

    public bool TryRead(double timeoutSeconds, out Edge edge)
    {
        ObjectDisposedException.ThrowIf(_fd < 0, this);
        edge = default;
        if (!Libc.Poll(_fd, Abi.POLLIN, timeoutSeconds))
        {
            return false;
        }

        LineEvent seen;
        while (Libc.Read(_fd, &seen, sizeof(LineEvent)) != sizeof(LineEvent))
        {
            var errno = Libc.Errno;
            if (errno != Abi.EINTR)
            {
                throw new HardwareException($"Cannot read the edges of GPIO {pin}: {Libc.Describe(errno)}.");
            }
        }

        edge = new Edge(new MonotonicTime((long)seen.TimestampNs), seen.LineSeqno);
        return true;
    }

    public void Dispose() => Libc.Release(ref _fd);
}
