using Groundhum.Formats.MiniSeed;
using Groundhum.Formats.Sds;
using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>Pushes to the gateway what it has not acknowledged: health first, then summaries, then raw data.</summary>
internal sealed class Uplink
{
    // Small enough to get through a weak link, large enough that round trips do not set the pace.
    private const int ChunkBytes = 256 * 1024;

    // After this many, health and summaries get their turn again.
    private const int ChunksPerRound = 16;

    private readonly GatewayClient gateway;
    private readonly NodeStore store;
    private readonly string archiveFolder;
    private readonly Dictionary<SdsFile, long> lengths;

    /// <summary>Must be made before recording starts, while all that is in the archive is on the disk.</summary>
    public Uplink(GatewayClient gateway, NodeStore store, string archiveFolder)
    {
        (this.gateway, this.store, this.archiveFolder) = (gateway, store, archiveFolder);
        lengths = ArchiveFile
            .In(archiveFolder)
            .ToDictionary(file => file, file => ArchiveFile.WholeLength(file.PathIn(archiveFolder)));
    }

    private long BacklogBytes => lengths.Sum(file => Math.Max(0, file.Value - Acknowledged(file.Key)));

    /// <summary>One round.</summary>
    /// <returns>Whether the gateway now has everything.</returns>
    /// <exception cref="HttpRequestException">The gateway cannot be reached, or refused something.</exception>
    public async Task<bool> PushAsync(Committed committed, InstrumentHealth? instruments, CancellationToken stop)
    {
        foreach (var (file, range) in committed.Files)
        {
            lengths[file] = range.To;
        }

        await SendHealthAsync(committed, instruments, stop);

        // One thing that the gateway will not take must not hold up the others.
        HttpRequestException? refusal = null;
        async Task TryAsync(Func<Task> send)
        {
            try
            {
                await send();
            }
            catch (HttpRequestException error) when (error.StatusCode is not null)
            {
                refusal ??= error;
            }
        }

        // Samples mean nothing without their sensor, so its entry goes before them.
        foreach (var path in SensorLog.FilesIn(SensorLog.Beside(archiveFolder)))
        {
            if (!store.Acknowledged.ContainsKey(Path.GetFileName(path)))
            {
                await TryAsync(async () =>
                {
                    var entry = await File.ReadAllBytesAsync(path, stop);
                    await gateway.SendSensorsAsync(entry, stop);
                    store.Acknowledge(Path.GetFileName(path), entry.Length);
                });
            }
        }

        foreach (var summary in store.UnsentSummaries())
        {
            await TryAsync(async () =>
            {
                await gateway.SendAsync(summary, stop);
                store.Save(summary, isSent: true);
            });
        }

        var chunks = 0;
        foreach (var (file, length) in lengths.OrderBy(file => file.Key.Day))
        {
            await TryAsync(async () =>
            {
                for (; Acknowledged(file) < length && chunks < ChunksPerRound; chunks++)
                {
                    await SendChunkAsync(file, length, stop);
                }
            });
        }

        if (chunks > 0 && BacklogBytes == 0)
        {
            await SendHealthAsync(committed, instruments, stop);
        }

        return refusal is null ? BacklogBytes == 0 : throw refusal;
    }

    private long Acknowledged(SdsFile file) => store.Acknowledged.GetValueOrDefault(file.Name);

    private async Task SendHealthAsync(Committed committed, InstrumentHealth? instruments, CancellationToken stop)
    {
        var health = new NodeHealth(
            RecordingNode.Version,
            committed.Samples,
            BacklogBytes,
            committed.LastSample,
            instruments);
        store.Meet((await gateway.SendAsync(health, stop)).GatewayId);
    }

    private async Task SendChunkAsync(SdsFile file, long length, CancellationToken stop)
    {
        var (path, offset) = (file.PathIn(archiveFolder), Acknowledged(file));
        var origin = store.OriginOf(file.Name) ?? SyncApi.Origin(ArchiveFile.Read(path, 0, MiniSeedWriter.RecordBytes));
        var records = ArchiveFile.Read(path, offset, (int)Math.Min(ChunkBytes, length - offset));
        try
        {
            var reply = await gateway.SendAsync(new ChunkPlace(file.Name, origin, offset), records, stop);
            store.Acknowledge(file.Name, Math.Clamp(reply.Length, 0, offset + records.Length));
        }
        catch (HttpRequestException error) when (error.StatusCode == System.Net.HttpStatusCode.Conflict)
        {
            // The gateway's file starts like ours and then differs. Ours is sent anew, to be kept beside it.
            store.Acknowledge(file.Name, 0, SyncApi.Origin([.. Convert.FromHexString(origin), .. records]));
        }
    }
}
