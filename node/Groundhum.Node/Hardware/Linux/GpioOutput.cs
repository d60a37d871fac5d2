namespace Groundhum.Node.Hardware.Linux;

internal sealed unsafe class GpioOutput(int fd, int pin) : IOutputPin
{
    private int _fd = fd;

    public void Write(bool isHigh)
    {
        ObjectDisposedException.ThrowIf(_fd < 0, this);
        var values = new LineValues { Bits = isHigh ? 1u : 0u, Mask = 1 };
        if (Libc.Ioctl(_fd, Abi.GPIO_V2_LINE_SET_VALUES_IOCTL, &values) < 0)
        {
            var errno = Libc.Errno;
            throw new HardwareException($"Cannot set GPIO {pin}: {Libc.Describe(errno)}.");
        }
    }

    public void Dispose() => Libc.Release(ref _fd);
}
