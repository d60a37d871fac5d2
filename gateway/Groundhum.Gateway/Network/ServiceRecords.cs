using System.Net;
using System.Security.Cryptography;
using Makaretu.Dns;

namespace Groundhum.Gateway.Network;

/// <summary>What a gateway says of itself in DNS-SD.</summary>
internal sealed class ServiceRecords
{
    private const DnsClass InternetReplacingCached = (DnsClass)0x8001;

    private static readonly DomainName Service = new("_groundhum._tcp.local");
    private static readonly DomainName AllServices = new("_services._dns-sd._udp.local");
    private static readonly TimeSpan Life = TimeSpan.FromSeconds(120);

    // Whoever asks once hears of no change, so must not keep the answer for long.
    private static readonly TimeSpan OneShotLife = TimeSpan.FromSeconds(10);

    private readonly DomainName instance;
    private readonly DomainName host;
    private readonly ushort port;

    public ServiceRecords(int port)
    {
        // Random names need no probing for conflicts, and leave the machine's own name to its own responder.
        var name = $"groundhum-{RandomNumberGenerator.GetHexString(10, lowercase: true)}";
        (instance, host, this.port) = (new($"{name}.{Service}"), new($"{name}.local"), checked((ushort)port));
    }

    public byte[] Announcement(IEnumerable<IPAddress> addresses, bool isGoodbye)
    {
        var message = new Message { QR = true, AA = true };
        message.Answers.AddRange(Records(addresses, isGoodbye ? TimeSpan.Zero : Life, InternetReplacingCached));
        return message.ToByteArray();
    }

    /// <returns>Null for a packet that is damaged or asks for nothing of ours.</returns>
    public byte[]? Answer(byte[] packet, IEnumerable<IPAddress> addresses, bool isOneShot)
    {
        try
        {
            var query = (Message)new Message().Read(packet);
            return query is { IsQuery: true, Opcode: MessageOperation.Query }
                ? Answer(query, addresses, isOneShot)?.ToByteArray()
                : null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The reader has no one exception for a damaged packet.
            return null;
        }
    }

    private Message? Answer(Message query, IEnumerable<IPAddress> addresses, bool isOneShot)
    {
        var life = isOneShot ? OneShotLife : Life;
        var records = Records(addresses, life, isOneShot ? DnsClass.IN : InternetReplacingCached);
        var listing = new PTRRecord { Name = AllServices, DomainName = Service, TTL = life };
        var reply = new Message { QR = true, AA = true, Id = isOneShot ? query.Id : (ushort)0 };
        reply.Questions.AddRange(query.Questions.Where(question => isOneShot && records.Append(listing).Any(
            record => Asks(question, record))));
        foreach (var record in records.Append(listing))
        {
            if (query.Questions.Exists(question => Asks(question, record)))
            {
                reply.Answers.Add(record);
            }
            else if (record is not PTRRecord)
            {
                reply.AdditionalRecords.Add(record);
            }
        }

        return reply.Answers.Count > 0 ? reply : null;
    }

    private static bool Asks(Question question, ResourceRecord record) =>
        question.Name == record.Name && (question.Type == record.Type || question.Type == DnsType.ANY);

    private List<ResourceRecord> Records(IEnumerable<IPAddress> addresses, TimeSpan life, DnsClass own) =>
    [
        new PTRRecord { Name = Service, DomainName = instance, TTL = life },
        new SRVRecord { Name = instance, Target = host, Port = port, TTL = life, Class = own },
        new TXTRecord { Name = instance, Strings = ["txtvers=1"], TTL = life, Class = own },
        .. addresses.Select(address => new ARecord { Name = host, Address = address, TTL = life, Class = own }),
    ];
}
