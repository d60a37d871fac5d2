using System.Runtime.InteropServices;

namespace Groundhum.Gateway.Network;

/// <summary>What the kernel says of the system's clock.</summary>
internal static class KernelClock
{
    // TIME_ERROR in sys/timex.h; the states below it only tell of leap seconds.
    private const int Unsynchronised = 5;

    // Room for struct timex on every architecture. Its modes stay zero, so the call only reads.
    private const int TimexWords = 64;

    public static bool IsSynchronised() =>
        OperatingSystem.IsLinux() && AdjustTime(new long[TimexWords]) is >= 0 and < Unsynchronised;

    [DllImport("libc", EntryPoint = "adjtimex")]
    private static extern int AdjustTime([In, Out] long[] timex);
}
