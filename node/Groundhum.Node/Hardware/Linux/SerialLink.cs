namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// A serial device: raw, eight bits, no parity, no flow control. It is set through the kernel's termios2, which takes
/// the rate as a plain number and does not depend on the board's version of libc.
/// </summary>
internal sealed unsafe class SerialLink(string path, int baud) : IReceiverLink
{
    private const string Consoles = "/sys/class/tty/console/active";

    private const string FreeTheConsole =
        "remove console=serial0,115200 from /boot/firmware/cmdline.txt and reboot.";

    private readonly byte[] _path = Libc.Terminated(path);

    public bool TakesCommands => true;

    public static ISerialPort Open(string path, int baud)
    {
        if (baud <= 0)
        {
            throw new HardwareException($"{baud} is no baud rate. Most receivers start at 9600 or 38400.");
        }

        if (IsConsole(path))
        {
            throw new HardwareException(
                $"{path} is the system's console, whose login prompt takes the receiver's bytes: {FreeTheConsole}");
        }

        var link = new SerialLink(path, baud);
        var fd = link.TryOpen();
        return fd >= 0 ? new ReopeningPort(link, fd) : throw Refusal(path, -fd);
    }

    public int TryOpen()
    {
        var fd = Libc.Open(_path, Abi.O_RDWR | Abi.O_NOCTTY | Abi.O_NONBLOCK);
        if (fd >= 0 && Configure(fd))
        {
            return fd;
        }

        var errno = Libc.Errno;
        Libc.Release(ref fd);
        return -errno;
    }

    private static bool IsConsole(string path)
    {
        try
        {
            var name = Path.GetFileName(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
            return File.ReadAllText(Consoles).Split(' ', '\n').Contains(name) && name != "";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Opening the port will say what is wrong with it, if anything is.
            return false;
        }
    }

    private static HardwareException Refusal(string path, int errno) => errno switch
    {
        Abi.ENOTTY => new($"{path} is not a serial port. The header's is /dev/serial0."),
        Abi.EAGAIN or Abi.EBUSY => new(
            $"Another program has {path}. Stop it if it is a node; if it is gpsd, use gpsd://localhost:2947 instead."),
        _ => new DeviceFile(
            path,
            $"For the header's UART, put enable_uart=1 (on a Pi 5, dtparam=uart0_console) in {DeviceFile.BootConfig} "
            + "and reboot. For a USB receiver, look in /dev/serial/by-id.",
            $"{DeviceFile.Join("dialout")} If the port has a login prompt, {FreeTheConsole}").Refusal(errno),
    };

    private bool Configure(int fd)
    {
        // Two readers would each get some of the bytes, so the second is turned away before it changes anything.
        Termios2 settings;
        if (Libc.Ioctl(fd, Abi.TCGETS2, &settings) < 0 || Libc.Flock(fd, Abi.LOCK_EX | Abi.LOCK_NB) < 0)
        {
            return false;
        }

        settings.CIflag = Abi.IGNBRK;
        settings.COflag = 0;
        settings.CLflag = 0;
        settings.CCflag = Abi.CS8 | Abi.CREAD | Abi.CLOCAL | Abi.BOTHER;
        settings.CIspeed = settings.COspeed = (uint)baud;

        // With a minimum of zero, an empty port would read the same as one that has hung up.
        settings.CCc[Abi.VMIN] = 1;
        settings.CCc[Abi.VTIME] = 0;

        // A sentence that waited in the buffer would name the wrong pulse.
        return Libc.Ioctl(fd, Abi.TCSETS2, &settings) == 0 && Libc.Ioctl(fd, Abi.TCFLSH, (void*)Abi.TCIFLUSH) == 0;
    }
}
