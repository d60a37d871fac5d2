using System.Runtime.InteropServices;
using System.Text;

namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// The calls into libc. Open, ioctl and fcntl are variadic in C; Linux on x86-64 and arm64 passes integers and
/// pointers to such a function in the same registers as to any other.
/// </summary>
internal static unsafe partial class Libc
{
    public static int Errno => Marshal.GetLastPInvokeError();

    public static string Describe(int errno) => Marshal.GetPInvokeErrorMessage(errno);

    public static byte[] Terminated(string path) => Encoding.UTF8.GetBytes(path + '\0');

    /// <summary>Opens a file so that no child process inherits it.</summary>
    public static int Open(byte[] terminatedPath, int flags)
    {
        fixed (byte* path = terminatedPath)
        {
            int fd;
            do
            {
                fd = Open(path, flags | Abi.O_CLOEXEC);
            }
            while (fd < 0 && Errno == Abi.EINTR);
            return fd;
        }
    }

    /// <summary>Closes a descriptor once, however often it is asked: its number may soon be another file's.</summary>
    public static void Release(ref int fd)
    {
        var taken = Interlocked.Exchange(ref fd, -1);
        if (taken >= 0)
        {
            _ = Close(taken);
        }
    }

    /// <summary>Waits for an event or a fault on a descriptor. A signal neither ends nor lengthens the wait.</summary>
    public static bool Poll(int fd, short events, double timeoutSeconds)
    {
        var deadline = LinuxClock.Deadline(timeoutSeconds);
        var watched = new PollFd { Fd = fd, Events = events };
        while (true)
        {
            var left = Timespec.Of(Math.Max(0, deadline - LinuxClock.Read(Abi.CLOCK_MONOTONIC)));
            var ready = Ppoll(&watched, 1, &left, null);
            if (ready >= 0 || Errno != Abi.EINTR)
            {
                return ready > 0;
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true)]
    private static partial int Open(byte* path, int flags);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int fd);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int fd, void* buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int fd, void* buffer, nint count);

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    public static partial int Ioctl(int fd, nuint request, void* argument);

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    public static partial int Fcntl(SafeHandle fd, int command, nint argument);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    public static partial int Flock(int fd, int operation);

    [LibraryImport("libc", EntryPoint = "ppoll", SetLastError = true)]
    private static partial int Ppoll(PollFd* fds, nuint count, Timespec* timeout, void* signals);

    [LibraryImport("libc", EntryPoint = "socket", SetLastError = true)]
    public static partial int Socket(int family, int type, int protocol);

    [LibraryImport("libc", EntryPoint = "connect", SetLastError = true)]
    public static partial int Connect(int fd, byte* address, int length);

    [LibraryImport("libc", EntryPoint = "send", SetLastError = true)]
    public static partial nint Send(int fd, byte* buffer, nint count, int flags);

    [LibraryImport("libc", EntryPoint = "setsockopt", SetLastError = true)]
    public static partial int SetSocketOption(int fd, int level, int name, int* value, int length);

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    public static partial int GetTime(int clock, Timespec* time);

    [LibraryImport("libc", EntryPoint = "clock_nanosleep")]
    public static partial int Sleep(int clock, int flags, Timespec* time, Timespec* left);

    [LibraryImport("libc", EntryPoint = "sched_setscheduler", SetLastError = true)]
    public static partial int SetScheduler(int thread, int policy, SchedParam* parameters);

    [LibraryImport("libc", EntryPoint = "mlockall", SetLastError = true)]
    public static partial int LockMemory(int flags);

    [LibraryImport("libc", EntryPoint = "getrlimit", SetLastError = true)]
    public static partial int GetLimit(int resource, ResourceLimit* limit);

    [LibraryImport("libc", EntryPoint = "signal")]
    public static partial nint Signal(int signal, nint handler);

    [LibraryImport("libc", EntryPoint = "getppid")]
    public static partial int ParentId();

    [LibraryImport("libc", EntryPoint = "_exit")]
    public static partial void Exit(int status);
}
