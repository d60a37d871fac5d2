using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Groundhum.Node.Tests.Linux;

/// <summary>A serial port with the test at the far end of its wire. Disposing it is pulling the plug.</summary>
public sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoTerminalCloseOnExec = 0x2 | 0x100 | 0x80000;

    private readonly FileStream _farEnd;

    public PseudoTerminal()
    {
        var fd = posix_openpt(ReadWriteNoTerminalCloseOnExec);
        Assert.SkipWhen(fd < 0, "there are no pseudo-terminals here");
        var name = new byte[64];
        Assert.Equal(0, unlockpt(fd));
        Assert.Equal(0, ptsname_r(fd, name, name.Length));
        Path = Encoding.ASCII.GetString(name).TrimEnd('\0');
        _farEnd = new FileStream(new SafeFileHandle(fd, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
    }

    /// <summary>The device to open as the port. Send only after that: opening discards what was waiting.</summary>
    public string Path { get; }

    /// <summary>Waits if some kilobytes are already unread.</summary>
    public void Send(ReadOnlySpan<byte> bytes) => _farEnd.Write(bytes);

    /// <summary>Waits for so many bytes written to the port.</summary>
    public byte[] Receive(int count)
    {
        var bytes = new byte[count];
        _farEnd.ReadExactly(bytes);
        return bytes;
    }

    public void Dispose() => _farEnd.Dispose();

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int unlockpt(int fd);

    [DllImport("libc")]
    private static extern int ptsname_r(int fd, [Out] byte[] name, nint length);
}
