namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// The pulses of /dev/ppsN, moved from the wall clock to the monotonic one. A pulse is passed on only if the two
/// clocks were the same distance apart before it came and after it was fetched. The device keeps just the latest.
/// </summary>
internal sealed unsafe class PpsPulses : IEdgeSource
{
    /// <summary>
    /// The kernel's own wait misses a pulse that comes just before the call, and does not wait at all for less than
    /// a tick. Looking at intervals costs no accuracy, since the stamp is the kernel's.
    /// </summary>
    private const double LookEverySeconds = 0.01;

    /// <summary>Far longer than the kernel takes from stamping a pulse to showing it.</summary>
    private const long PublishingNanoseconds = 10_000_000;

    private readonly string _path;
    private int _fd;
    private WallOffset _offset;
    private uint _sequence;
    private long _lastLook;

    public PpsPulses(string path)
    {
        _path = path;
        _fd = new DeviceFile(
            path,
            $"Put dtoverlay=pps-gpio,gpiopin=18 (or your pin) in {DeviceFile.BootConfig} and reboot.",
            "Give it to the group gpio with the udev rule SUBSYSTEM==\"pps\", GROUP=\"gpio\", MODE=\"0660\". "
            + DeviceFile.Join("gpio")).Open(Abi.O_RDONLY | Abi.O_NOCTTY | Abi.O_NONBLOCK);
        try
        {
            StartAfresh();
        }
        catch (HardwareException)
        {
            Dispose();
            throw;
        }
    }

    public bool TryRead(double timeoutSeconds, out Edge edge)
    {
        ObjectDisposedException.ThrowIf(_fd < 0, this);
        var deadline = LinuxClock.Deadline(timeoutSeconds);
        while (!TryTake(out edge))
        {
            if (LinuxClock.Read(Abi.CLOCK_MONOTONIC) >= deadline)
            {
                return false;
            }

            LinuxClock.SleepUntil(Math.Min(deadline, LinuxClock.Deadline(LookEverySeconds)));
        }

        return true;
    }

    public void Dispose() => Libc.Release(ref _fd);

    private bool TryTake(out Edge edge)
    {
        edge = default;
        var earliest = _lastLook - PublishingNanoseconds;
        _lastLook = LinuxClock.Read(Abi.CLOCK_MONOTONIC);
        var latest = Fetch();
        var offset = WallOffset.Measure();
        if (!offset.AgreesWith(_offset))
        {
            StartAfresh();
            return false;
        }

        if (latest.AssertSequence == _sequence)
        {
            return false;
        }

        _sequence = latest.AssertSequence;
        var tighter = offset.ErrorNanoseconds < _offset.ErrorNanoseconds ? offset : _offset;
        var time = latest.AssertTu.Sec * 1_000_000_000 + latest.AssertTu.Nsec - tighter.Nanoseconds;

        // A clock stepped away and back between two looks leaves only an impossible time to show for it.
        if (time < Math.Max(earliest, _offset.MeasuredAt) || time > LinuxClock.Read(Abi.CLOCK_MONOTONIC))
        {
            return false;
        }

        edge = new Edge(new MonotonicTime(time), _sequence);
        return true;
    }

    /// <summary>Measures first, so that every pulse counted as new was stamped after the measurement.</summary>
    private void StartAfresh()
    {
        _offset = WallOffset.Measure();
        _sequence = Fetch().AssertSequence;
    }

    private PpsInfo Fetch()
    {
        // A timeout of zero asks for the latest pulse at once.
        PpsFetch fetch = default;
        while (Libc.Ioctl(_fd, Abi.PPS_FETCH, &fetch) < 0)
        {
            var errno = Libc.Errno;
            if (errno != Abi.EINTR)
            {
                throw new HardwareException(
                    $"{_path} gives no pulses: {Libc.Describe(errno)}. It must be a PPS device such as /dev/pps0.");
            }
        }

        return fetch.Info;
    }
}
