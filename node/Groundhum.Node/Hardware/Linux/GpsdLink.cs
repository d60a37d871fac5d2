using System.Net;
using System.Net.Sockets;

namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// gpsd, asked for NMEA. Its own few lines of JSON come through too, and a parser of sentences passes over them. The
/// host is looked up once and the socket is libc's, because retries that made garbage would pause the capture.
/// </summary>
internal sealed unsafe class GpsdLink((int Family, byte[] Bytes)[] addresses) : IReceiverLink
{
    public const string Scheme = "gpsd://";

    private const int UsualPort = 2947;
    private const double LongestConnectSeconds = 2;

    public bool TakesCommands => false;

    /// <summary>Unlike "raw", "nmea" also gives sentences for a receiver that gpsd has switched to binary.</summary>
    private static ReadOnlySpan<byte> Watch => "?WATCH={\"enable\":true,\"nmea\":true};\n"u8;

    public static ISerialPort Open(string address)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var uri) || uri.Host == "" || uri.PathAndQuery != "/")
        {
            throw new HardwareException($"{address} is not of the form gpsd://HOST:PORT.");
        }

        var link = new GpsdLink([.. Find(uri.IdnHost).Select(ip => Native(ip, uri.Port < 0 ? UsualPort : uri.Port))]);
        var fd = link.TryOpen();
        return fd >= 0
            ? new ReopeningPort(link, fd)
            : throw new HardwareException(
                $"No gpsd answers at {address}: {Libc.Describe(-fd)}. See systemctl status gpsd on that computer.");
    }

    public int TryOpen()
    {
        var fd = -Abi.ENOENT;
        for (var index = 0; index < addresses.Length && fd < 0; index++)
        {
            fd = Libc.Socket(addresses[index].Family, Abi.SOCK_STREAM | Abi.SOCK_NONBLOCK | Abi.SOCK_CLOEXEC, 0);
            var errno = fd < 0 ? Libc.Errno : Greet(fd, addresses[index].Bytes);
            if (errno != 0)
            {
                Libc.Release(ref fd);
                fd = -errno;
            }
        }

        return fd;
    }

    private static IPAddress[] Find(string host)
    {
        try
        {
            return Dns.GetHostAddresses(host);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new HardwareException($"Cannot find gpsd's host {host}: {error.Message}");
        }
    }

    private static (int Family, byte[] Bytes) Native(IPAddress ip, int port)
    {
        var address = new IPEndPoint(ip, port).Serialize();
        var family = ip.AddressFamily == AddressFamily.InterNetwork ? Abi.AF_INET : Abi.AF_INET6;
        return (family, address.Buffer[..address.Size].ToArray());
    }

    /// <returns>Zero, or the error number.</returns>
    private static int Greet(int fd, byte[] address)
    {
        // Nothing is sent after the greeting, so only probes can show, in about 11 s, that the host has lost power.
        Set(fd, Abi.SOL_SOCKET, Abi.SO_KEEPALIVE, 1);
        Set(fd, Abi.IPPROTO_TCP, Abi.TCP_KEEPIDLE, 5);
        Set(fd, Abi.IPPROTO_TCP, Abi.TCP_KEEPINTVL, 2);
        Set(fd, Abi.IPPROTO_TCP, Abi.TCP_KEEPCNT, 3);
        fixed (byte* peer = address, watch = Watch)
        {
            if (Libc.Connect(fd, peer, address.Length) < 0 && Libc.Errno != Abi.EINPROGRESS)
            {
                return Libc.Errno;
            }

            if (!Libc.Poll(fd, Abi.POLLOUT, LongestConnectSeconds))
            {
                return Abi.ETIMEDOUT;
            }

            // A connection that failed gives its reason here.
            return Libc.Send(fd, watch, Watch.Length, Abi.MSG_NOSIGNAL) < 0 ? Libc.Errno : 0;
        }
    }

    private static void Set(int fd, int level, int name, int value) =>
        _ = Libc.SetSocketOption(fd, level, name, &value, sizeof(int));
}
