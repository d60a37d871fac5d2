namespace Groundhum.Node.Hardware.Linux;

/// <summary>A GPIO character device (uAPI v2, Linux 5.10 and later). The lines taken from it outlive it.</summary>
internal sealed unsafe class GpioChip : IDisposable
{
    /// <summary>The most that the kernel grants: two seconds of edges at 500 Hz.</summary>
    private const uint BufferedEdges = 16 * Abi.GPIO_V2_LINES_MAX;

    /// <summary>A Pi 5 numbers its chips up to 13.</summary>
    private const int ChipNumbers = 32;

    /// <summary>Pi 3 and Zero 2 W, Pi 4, Pi 5. The header's chip number has changed between kernels.</summary>
    private static readonly string[] HeaderLabels = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

    private readonly string _path;
    private readonly ChipInfo _info;
    private int _fd;

    private GpioChip(string path, int fd)
    {
        ChipInfo info = default;
        if (Libc.Ioctl(fd, Abi.GPIO_GET_CHIPINFO_IOCTL, &info) < 0)
        {
            Libc.Release(ref fd);
            throw new HardwareException($"{path} is not a GPIO chip. Name one such as /dev/gpiochip0.");
        }

        (_path, _fd, _info) = (path, fd, info);
    }

    public static GpioChip Open(string path) => new(path, FileAt(path).Open(Abi.O_RDWR));

    public static GpioChip OpenHeader()
    {
        var others = new List<string>();
        HardwareException? refusal = null;
        for (var number = 0; number < ChipNumbers; number++)
        {
            var path = $"/dev/gpiochip{number}";
            var fd = Libc.Open(Libc.Terminated(path), Abi.O_RDWR);
            if (fd < 0)
            {
                var errno = Libc.Errno;
                refusal ??= errno == Abi.ENOENT ? null : FileAt(path).Refusal(errno);
                continue;
            }

            var chip = new GpioChip(path, fd);
            var label = chip._info.Label.ToString();
            if (HeaderLabels.Contains(label))
            {
                return chip;
            }

            others.Add($"{path} ({label})");
            chip.Dispose();
        }

        throw refusal ?? new HardwareException(others.Count == 0
            ? "There is no /dev/gpiochipN, so this computer has no GPIO pins that Linux knows of."
            : $"No GPIO chip is a Raspberry Pi's header. Name the one to use: {string.Join(", ", others)}.");
    }

    public IEdgeSource OpenEdges(int pin, EdgeKind kind)
    {
        // Pulled to its idle level, a pin with no wire gives no edges instead of mains hum.
        var request = new LineRequest { EventBufferSize = BufferedEdges };
        request.Config.Flags = Abi.GPIO_V2_LINE_FLAG_INPUT | (kind == EdgeKind.Rising
            ? Abi.GPIO_V2_LINE_FLAG_EDGE_RISING | Abi.GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN
            : Abi.GPIO_V2_LINE_FLAG_EDGE_FALLING | Abi.GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
        return new GpioEdges(Take(pin, request), pin);
    }

    public IOutputPin OpenOutput(int pin, bool isHigh)
    {
        // The level is part of the request, so that a reset or chip select does not glitch low.
        var request = new LineRequest();
        request.Config.Flags = Abi.GPIO_V2_LINE_FLAG_OUTPUT;
        request.Config.NumAttrs = 1;
        request.Config.Attrs[0] = new LineSetting
        {
            Attr = new LineAttributeValue { Id = Abi.GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, Values = isHigh ? 1u : 0u },
            Mask = 1,
        };
        return new GpioOutput(Take(pin, request), pin);
    }

    public void Dispose() => Libc.Release(ref _fd);

    private static DeviceFile FileAt(string path) =>
        new(path, "The command gpiodetect lists this computer's GPIO chips.", DeviceFile.Join("gpio"));

    private int Take(int pin, LineRequest request)
    {
        if (pin < 0 || pin >= _info.Lines)
        {
            throw new HardwareException($"There is no GPIO {pin}: {_path} has lines 0 to {_info.Lines - 1}.");
        }

        request.Offsets[0] = (uint)pin;
        request.NumLines = 1;
        "groundhum"u8.CopyTo(request.Consumer);
        if (Libc.Ioctl(_fd, Abi.GPIO_V2_GET_LINE_IOCTL, &request) == 0)
        {
            return request.Fd;
        }

        var errno = Libc.Errno;
        throw new HardwareException(errno == Abi.EBUSY
            ? WhoHolds(pin)
            : $"{_path} refuses GPIO {pin}: {Libc.Describe(errno)}. Check the pin's BCM number, that no overlay in "
              + $"{DeviceFile.BootConfig} uses it, and that Linux is 5.10 or later.");
    }

    private string WhoHolds(int pin)
    {
        var info = new LineInfo { Offset = (uint)pin };
        _ = Libc.Ioctl(_fd, Abi.GPIO_V2_GET_LINEINFO_IOCTL, &info);
        var holder = info.Consumer.ToString();
        var remedy = holder switch
        {
            "groundhum" => "Either a node is already running, or two parts are set to this pin.",
            _ when holder.StartsWith("pps", StringComparison.Ordinal) =>
                $"That is the pps-gpio overlay: take pulses from /dev/pps0, or remove it from {DeviceFile.BootConfig}.",
            _ when holder.StartsWith("spi", StringComparison.Ordinal) =>
                "That is an SPI chip select, which the kernel drives itself: use another pin.",
            _ => $"Use another pin, stop that program, or remove its overlay from {DeviceFile.BootConfig}.",
        };
        return $"GPIO {pin} is held by {(holder == "" ? "the kernel" : $"\"{holder}\"")}. {remedy}";
    }
}
