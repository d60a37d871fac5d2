using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace Groundhum.Storage;

/// <summary>
/// Tells systemd how a service is doing, by the datagrams of sd_notify(3). It never throws and never waits, so that
/// nothing that systemd does can hold up a program. Safe for several threads.
/// </summary>
/// <param name="address">A socket's path, or @ and its abstract name. With null, nothing is sent.</param>
/// <param name="watchdog">How long systemd waits for a sign of life; null if it does not.</param>
public sealed class ServiceNotifier(string? address, TimeSpan? watchdog = null)
{
    public static ServiceNotifier FromEnvironment() => From(Environment.GetEnvironmentVariable);

    public static ServiceNotifier From(Func<string, string?> variable) =>
        new(
            variable("NOTIFY_SOCKET"),
            long.TryParse(variable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out var microseconds)
            && microseconds is > 0 and < 1_000_000_000_000
                ? TimeSpan.FromMicroseconds(microseconds)
                : null);

    public void Ready() => Send("READY=1");

    public void Alive() => Send("WATCHDOG=1");

    public void Status(string text) => Send($"STATUS={text.ReplaceLineEndings(" ")}");

    public void Stopping() => Send("STOPPING=1");

    /// <summary>For a server: ready now, and alive for as long as its thread pool takes work, until stopped.</summary>
    public async Task ServeAsync(string status, CancellationToken stop)
    {
        Status(status);
        Ready();
        while (!stop.IsCancellationRequested)
        {
            Alive();
            await Task.Delay(watchdog / 4 ?? Timeout.InfiniteTimeSpan, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Stopping();
    }

    private void Send(string message)
    {
        if (address is not ['/' or '@', _, ..])
        {
            return;
        }

        try
        {
            using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
            socket.Blocking = false;
            socket.SendTo(
                Encoding.UTF8.GetBytes(message),
                new UnixDomainSocketEndPoint(address[0] == '@' ? $"\0{address[1..]}" : address));
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            // If systemd is there and hears nothing, its own timeouts act.
        }
    }
}
