using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Makaretu.Dns;

namespace Groundhum.Node.Sync;

/// <summary>
/// A one-shot mDNS query for gateways. It comes from a port other than 5353, so it is answered by unicast, which Wi-Fi
/// retries, and the node needs no socket between searches.
/// </summary>
public static class GatewaySearch
{
    private const int MostGateways = 16;

    // Wi-Fi does not retry multicast, so the question is put again while nobody answers.
    private const int Tries = 3;

    private static readonly DomainName Service = new("_groundhum._tcp.local");
    private static readonly IPEndPoint Group = new(IPAddress.Parse("224.0.0.251"), 5353);

    public static Task<IReadOnlyList<IPEndPoint>> OnEveryNetworkAsync(CancellationToken stop) =>
        AskAsync(Group, OwnAddresses(), TimeSpan.FromSeconds(1), stop);

    /// <param name="from">An address of each interface to ask on.</param>
    /// <param name="patience">How long to collect answers to each try.</param>
    public static async Task<IReadOnlyList<IPEndPoint>> AskAsync(
        IPEndPoint whom,
        IReadOnlyList<IPAddress> from,
        TimeSpan patience,
        CancellationToken stop)
    {
        var found = await Task.WhenAll(from.Select(own => AskFromAsync(whom, own, patience, stop)));
        return [.. found.SelectMany(gateways => gateways).Distinct().Take(MostGateways)];
    }

    private static List<IPAddress> OwnAddresses()
    {
        try
        {
            return
            [
                .. NetworkInterface.GetAllNetworkInterfaces()
                    .Where(link => link is { OperationalStatus: OperationalStatus.Up, SupportsMulticast: true })
                    .SelectMany(link => link.GetIPProperties().UnicastAddresses)
                    .Select(own => own.Address)
                    .Where(own => own.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(own)),
            ];
        }
        catch (NetworkInformationException error)
        {
            throw new HttpRequestException($"the networks to look on cannot be listed: {error.Message}", error);
        }
    }

    private static async Task<HashSet<IPEndPoint>> AskFromAsync(
        IPEndPoint whom,
        IPAddress own,
        TimeSpan patience,
        CancellationToken stop)
    {
        var found = new HashSet<IPEndPoint>();
        var query = new Message { Id = (ushort)Random.Shared.Next(1, ushort.MaxValue) };
        query.Questions.Add(new Question { Name = Service, Type = DnsType.PTR, Class = DnsClass.IN });
        var buffer = new byte[1500];
        try
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
            socket.Bind(new IPEndPoint(own, 0));
            socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, own.GetAddressBytes());
            socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastTimeToLive, 255);
            for (var tried = 0; tried < Tries && found.Count == 0; tried++)
            {
                await socket.SendToAsync(query.ToByteArray(), whom, stop);
                using var wait = CancellationTokenSource.CreateLinkedTokenSource(stop);
                wait.CancelAfter(patience);
                try
                {
                    while (found.Count < MostGateways)
                    {
                        var got = await socket.ReceiveFromAsync(buffer, new IPEndPoint(IPAddress.Any, 0), wait.Token);
                        var sender = ((IPEndPoint)got.RemoteEndPoint).Address;
                        found.UnionWith(Gateways(buffer[..got.ReceivedBytes], query.Id, sender));
                    }
                }
                catch (OperationCanceledException) when (!stop.IsCancellationRequested)
                {
                    // This try is over.
                }
            }
        }
        catch (SocketException)
        {
            // The interface went down meanwhile; the others may still answer.
        }

        return found;
    }

    private static List<IPEndPoint> Gateways(byte[] packet, ushort id, IPAddress sender)
    {
        try
        {
            var reply = (Message)new Message().Read(packet);
            var records = reply.Answers.Concat(reply.AdditionalRecords).Where(record => record.TTL > TimeSpan.Zero);
            return
            [
                .. records.OfType<SRVRecord>()
                    .Where(place => reply.IsResponse && reply.Id == id)
                    .Where(place => place.Port > 0 && place.Name.IsSubdomainOf(Service))
                    .SelectMany(place => records.OfType<ARecord>()
                        .Where(host => host.Name == place.Target)
                        .Select(host => host.Address)
                        .DefaultIfEmpty(sender)
                        .OrderBy(address => !address.Equals(sender))
                        .Select(address => new IPEndPoint(address, place.Port))),
            ];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The reader has no one exception for a damaged packet.
            return [];
        }
    }
}
