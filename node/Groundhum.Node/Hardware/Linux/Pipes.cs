using System.Runtime.InteropServices;

namespace Groundhum.Node.Hardware.Linux;

public static class Pipes
{
    /// <summary>
    /// Lets a pipe hold more, so that its writer rides out a stalled reader. The default is the most that Linux
    /// usually grants without privilege; a size that is refused is halved. Either end will do.
    /// </summary>
    /// <returns>The bytes that it now holds, or zero if it is no pipe.</returns>
    public static int Enlarge(SafeHandle pipe, int bytes = 1 << 20)
    {
        var present = Libc.Fcntl(pipe, Abi.F_GETPIPE_SZ, 0);
        for (var wanted = bytes; present > 0 && wanted > present; wanted /= 2)
        {
            present = Math.Max(present, Libc.Fcntl(pipe, Abi.F_SETPIPE_SZ, wanted));
        }

        return Math.Max(0, present);
    }
}
