using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Groundhum.Gateway.Network;

/// <summary>Advertises a gateway as _groundhum._tcp by mDNS, on the IPv4 networks where it listens.</summary>
public sealed class GatewayBeacon : IDisposable
{
    private static readonly IPEndPoint Group = new(IPAddress.Parse("224.0.0.251"), 5353);
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LeastBetweenMulticasts = TimeSpan.FromSeconds(1);

    private readonly IPAddress listen;
    private readonly ServiceRecords records;
    private readonly Action<string> warn;
    private readonly CancellationTokenSource stopping = new();
    private readonly Dictionary<int, Link> links = [];
    private readonly Task running;
    private string? lastProblem;

    /// <param name="listen">Where the gateway listens. For loopback, or one IPv6 address, nothing is opened.</param>
    /// <param name="port">Of its TLS endpoint.</param>
    /// <param name="warn">Hears why a network cannot be used; it is tried again all the same.</param>
    public GatewayBeacon(IPAddress listen, int port, Action<string>? warn = null)
    {
        this.listen = listen.Equals(IPAddress.IPv6Any) ? IPAddress.Any : listen;
        this.warn = warn ?? (_ => { });
        records = new ServiceRecords(port);
        IsAdvertising = this.listen.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(listen);
        running = IsAdvertising ? Task.Run(RunAsync) : Task.CompletedTask;
    }

    public bool IsAdvertising { get; }

    public void Dispose()
    {
        stopping.Cancel();
        running.GetAwaiter().GetResult();
    }

    // Looking again and again also catches an interface that was removed and made anew, which events can miss.
    private async Task RunAsync()
    {
        while (!stopping.IsCancellationRequested)
        {
            Try("the networks cannot be listed", Follow);
            await Task.Delay(LookEvery, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        foreach (var link in links.Values)
        {
            using var socket = link.Socket;
            Try("no goodbye", () => socket.SendTo(records.Announcement(link.Addresses, isGoodbye: true), Group));
        }
    }

    private void Follow()
    {
        var wanted = NetworkInterface.GetAllNetworkInterfaces()
            .Where(link => link is { OperationalStatus: OperationalStatus.Up, SupportsMulticast: true })
            .Select(link => link.GetIPProperties())
            .Select(link => (link, Addresses: link.UnicastAddresses.Select(own => own.Address).Where(Serves).ToArray()))
            .Where(found => found.Addresses.Length > 0)
            .DistinctBy(found => found.link.GetIPv4Properties().Index)
            .ToDictionary(found => found.link.GetIPv4Properties().Index, found => found.Addresses);
        foreach (var (index, link) in links.ToList())
        {
            if (link.Answering.IsCompleted || !link.Addresses.SequenceEqual(wanted.GetValueOrDefault(index, [])))
            {
                link.Socket.Dispose();
                links.Remove(index);
            }
        }

        foreach (var (index, addresses) in wanted.Where(link => !links.ContainsKey(link.Key)))
        {
            Try($"cannot advertise on {addresses[0]}", () => links.Add(index, Open(index, addresses)));
        }
    }

    private bool Serves(IPAddress own) =>
        own.AddressFamily == AddressFamily.InterNetwork
        && !IPAddress.IsLoopback(own)
        && (listen.Equals(IPAddress.Any) || listen.Equals(own));

    private Link Open(int index, IPAddress[] addresses)
    {
        const SocketOptionLevel ip = SocketOptionLevel.IP;
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
            socket.SetSocketOption(ip, SocketOptionName.PacketInformation, true);

            // Bound to the group, it hears only its own links and takes no unicast from the system's responder.
            socket.Bind(OperatingSystem.IsLinux() ? Group : new IPEndPoint(IPAddress.Any, Group.Port));
            socket.SetSocketOption(ip, SocketOptionName.AddMembership, new MulticastOption(Group.Address, index));
            socket.SetSocketOption(ip, SocketOptionName.MulticastInterface, addresses[0].GetAddressBytes());
            socket.SetSocketOption(ip, SocketOptionName.MulticastTimeToLive, 255);
            socket.SendTo(records.Announcement(addresses, isGoodbye: false), Group);
            return new Link(socket, addresses, Task.Run(() => AnswerAsync(socket, index, addresses)));
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task AnswerAsync(Socket socket, int index, IPAddress[] addresses)
    {
        var buffer = new byte[9000];
        long? lastMulticast = null;
        try
        {
            while (true)
            {
                var got = await socket.ReceiveMessageFromAsync(buffer, new IPEndPoint(IPAddress.Any, 0));
                var asker = (IPEndPoint)got.RemoteEndPoint;
                var isOneShot = asker.Port != Group.Port;
                if (got.PacketInformation.Interface != index
                    || !got.PacketInformation.Address.Equals(Group.Address)
                    || records.Answer(buffer[..got.ReceivedBytes], addresses, isOneShot) is not { } answer)
                {
                    continue;
                }

                if (isOneShot)
                {
                    Try("a node cannot be answered", () => socket.SendTo(answer, asker));
                }
                else if (lastMulticast is not { } last
                    || TimeProvider.System.GetElapsedTime(last) >= LeastBetweenMulticasts)
                {
                    lastMulticast = TimeProvider.System.GetTimestamp();
                    socket.SendTo(answer, Group);
                }
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The link is gone or closed. If it is still wanted, the next look opens it again.
        }
    }

    private void Try(string what, Action act)
    {
        try
        {
            act();
        }
        catch (Exception error) when (error is SocketException or NetworkInformationException)
        {
            var problem = $"mDNS: {what}: {error.Message}";
            if (Interlocked.Exchange(ref lastProblem, problem) != problem)
            {
                warn(problem);
            }
        }
    }

    private sealed record Link(Socket Socket, IPAddress[] Addresses, Task Answering);
}
