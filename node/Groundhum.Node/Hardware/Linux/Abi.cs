namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// The kernel's and libc's numbers, under their C names. A test compiles each against the headers of x86-64 and of
/// arm64, so one that differs between them (O_DIRECTORY, O_NOFOLLOW, a system call's number) cannot go here.
/// </summary>
internal static class Abi
{
    public const int EPERM = 1;
    public const int ENOENT = 2;
    public const int EINTR = 4;
    public const int EAGAIN = 11;
    public const int EACCES = 13;
    public const int EBUSY = 16;
    public const int ENOTTY = 25;
    public const int ETIMEDOUT = 110;
    public const int EINPROGRESS = 115;

    public const int O_RDONLY = 0;
    public const int O_RDWR = 2;
    public const int O_NOCTTY = 0x100;
    public const int O_NONBLOCK = 0x800;
    public const int O_CLOEXEC = 0x80000;
    public const int F_SETPIPE_SZ = 1031;
    public const int F_GETPIPE_SZ = 1032;
    public const int LOCK_EX = 2;
    public const int LOCK_NB = 4;
    public const short POLLIN = 1;
    public const short POLLOUT = 4;

    public const int CLOCK_REALTIME = 0;
    public const int CLOCK_MONOTONIC = 1;
    public const int TIMER_ABSTIME = 1;

    public const int SCHED_FIFO = 1;
    public const int SCHED_RESET_ON_FORK = 0x40000000;
    public const int MCL_CURRENT = 1;
    public const int MCL_FUTURE = 2;
    public const int MCL_ONFAULT = 4;
    public const int RLIMIT_MEMLOCK = 8;
    public const ulong RLIM_INFINITY = ulong.MaxValue;
    public const int SIGINT = 2;
    public const int SIG_IGN = 1;

    public const int AF_INET = 2;
    public const int AF_INET6 = 10;
    public const int SOCK_STREAM = 1;
    public const int SOCK_NONBLOCK = 0x800;
    public const int SOCK_CLOEXEC = 0x80000;
    public const int MSG_NOSIGNAL = 0x4000;
    public const int SOL_SOCKET = 1;
    public const int SO_KEEPALIVE = 9;
    public const int IPPROTO_TCP = 6;
    public const int TCP_KEEPIDLE = 4;
    public const int TCP_KEEPINTVL = 5;
    public const int TCP_KEEPCNT = 6;

    public const uint TCGETS2 = 0x802C542A;
    public const uint TCSETS2 = 0x402C542B;
    public const uint TCFLSH = 0x540B;
    public const int TCIFLUSH = 0;
    public const uint IGNBRK = 1;
    public const uint CS8 = 0x30;
    public const uint CREAD = 0x80;
    public const uint CLOCAL = 0x800;
    public const uint BOTHER = 0x1000;
    public const int VTIME = 5;
    public const int VMIN = 6;
    public const int NCCS = 19;

    public const uint SPI_IOC_WR_MODE = 0x40016B01;
    public const byte SPI_CPHA = 1;
    public const byte SPI_CPOL = 2;
    public const byte SPI_NO_CS = 0x40;

    public const uint PPS_FETCH = 0xC00870A4;

    public const uint GPIO_GET_CHIPINFO_IOCTL = 0x8044B401;
    public const uint GPIO_V2_GET_LINEINFO_IOCTL = 0xC100B405;
    public const uint GPIO_V2_GET_LINE_IOCTL = 0xC250B407;
    public const uint GPIO_V2_LINE_SET_VALUES_IOCTL = 0xC010B40F;
    public const int GPIO_MAX_NAME_SIZE = 32;
    public const int GPIO_V2_LINES_MAX = 64;
    public const int GPIO_V2_LINE_NUM_ATTRS_MAX = 10;
    public const uint GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES = 2;
    public const ulong GPIO_V2_LINE_FLAG_INPUT = 1 << 2;
    public const ulong GPIO_V2_LINE_FLAG_OUTPUT = 1 << 3;
    public const ulong GPIO_V2_LINE_FLAG_EDGE_RISING = 1 << 4;
    public const ulong GPIO_V2_LINE_FLAG_EDGE_FALLING = 1 << 5;
    public const ulong GPIO_V2_LINE_FLAG_BIAS_PULL_UP = 1 << 8;
    public const ulong GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN = 1 << 9;
}
