using System.Web;
using Groundhum.Node;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Chips;
using Groundhum.Simulator.Faults;
using Groundhum.Simulator.Gps;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Gateway.Tests.Faults;

/// <summary>
/// A node that loses power, its link, its GPS and its chip, and notes what it may and may not have lost.
/// </summary>
internal sealed class FaultyNode : IDisposable
{
    private readonly NodeSettings settings;
    private readonly UtcTime origin;
    private readonly FaultyGateway gateway;
    private readonly Random random;
    private readonly SimulatedDisk disk;
    private SteppedNode? running;
    private int bootedAt;
    private int offUntil;
    private int linkDownUntil;
    private int now;
    private bool isCalm;

    public FaultyNode(
        string station,
        string folder,
        UtcTime origin,
        FaultyGateway gateway,
        long? cardBytes,
        Random random)
    {
        (this.origin, this.gateway, this.random) = (origin, gateway, random);
        disk = new SimulatedDisk(folder) { CapacityBytes = cardBytes ?? long.MaxValue };

        // The link puts each request on the gateway's present port.
        settings = new NodeSettings(station, folder, gateway.Address) { Disk = disk, ReserveBytes = 150_000 };
    }

    public string Folder => settings.DataFolder;

    /// <summary>From each boot to its power cut or its stop, in seconds.</summary>
    public List<(double From, double To)> Lives { get; } = [];

    /// <summary>When the chip was made to fail, or the card was full.</summary>
    public List<(double From, double To)> Excused { get; } = [];

    public List<(int Gateway, string File, int Offset, byte[] Records)> Acknowledged { get; } = [];

    public static double Signal(int channel, double seconds) =>
        50_000 * (Math.Sin(Math.Tau * 3.13 * seconds + channel) + Math.Sin(Math.Tau * 0.37 * seconds));

    public async Task StepAsync(int second, bool calm)
    {
        (now, isCalm) = (second, calm);
        var fate = calm ? -1 : random.Next(100);
        linkDownUntil = fate < 2 && !calm ? second + random.Next(30) : linkDownUntil;
        if (fate is 2 or 3)
        {
            disk.Cut(afterSteps: 1 + random.Next(10));
        }

        try
        {
            if (calm)
            {
                disk.KeepPower();
            }

            running ??= second >= offUntil ? Boot() : null;
            if (fate == 4 && running is not null)
            {
                running.Hardware.Chip.Inject(ChipFault.Hang, second - bootedAt + 0.5, 1);
                Excused.Add((second - 1, second + 8));
            }

            await (running?.StepAsync() ?? Task.CompletedTask);
        }
        catch (IOException) when (disk.IsCut) { }

        if (running?.Node.Health.Card is { IsFull: true })
        {
            Excused.Add((second - 1, second + 5));
        }

        if (disk.IsCut)
        {
            Lives.Add((running is null ? second : bootedAt, second));
            Dispose();
            disk.PowerOn(random);
            offUntil = second + 2 + random.Next(6);
        }
    }

    /// <summary>Stops in order, and syncs until the gateway has everything.</summary>
    public async Task FinishAsync(int second)
    {
        Lives.Add((bootedAt, second));
        running!.Stop();
        for (var round = 0; await running.Node.SyncAsync(CancellationToken.None) != Round.AllSent; round++)
        {
            Assert.True(round < 20, running.Node.SyncTrouble);
            await gateway.StepAsync(second, isCalm: true);
        }
    }

    public void Dispose()
    {
        try
        {
            running?.Dispose();
        }
        catch (IOException) when (disk.IsCut) { }

        running = null;
    }

    private SteppedNode Boot()
    {
        var boot = bootedAt = now;
        var lostAt = random.Next(120);
        var receiver = new GpsReceiverSettings
        {
            FirstFixSeconds = random.Next(2) * random.Next(10),
            Outages = [new GpsOutage(lostAt, lostAt + random.Next(30))],
        };
        var linkRandom = new Random(random.Next());
        return new SteppedNode(
            settings,
            origin.AddSeconds(boot),
            (channel, seconds) => Signal(channel, boot + seconds),
            random.Next(),
            receiver,
            inner => new BadLink(
                inner,
                () => now < linkDownUntil && !isCalm ? null : gateway.Address,
                () => isCalm ? 0 : 0.04,
                linkRandom)
            {
                Answered = Note,
            },
            NullLogger.Instance);
    }

    private void Note(Uri request, byte[] body, HttpResponseMessage answer)
    {
        if (request.AbsolutePath.Contains("/files/") && answer.IsSuccessStatusCode)
        {
            var offset = int.Parse(HttpUtility.ParseQueryString(request.Query)["offset"]!, null);
            var reply = System.Text.Json.JsonSerializer.Deserialize(
                answer.Content.ReadAsStringAsync().Result,
                WireJson.Default.ChunkReply)!;
            Acknowledged.Add(
                (gateway.Number, request.Segments[^1], offset, body[..(int)Math.Max(0, reply.Length - offset)]));
        }
    }
}
