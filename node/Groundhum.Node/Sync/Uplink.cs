using System.Net;
using Groundhum.Formats.MiniSeed;
using Groundhum.Formats.Sds;
using Groundhum.Node.Store;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>
/// Pushes to the gateway what it has not acknowledged: health first, then documents, then raw data. A round ends after
/// a few seconds whatever the backlog, so health is never kept waiting for long.
/// </summary>
internal sealed class Uplink(GatewayClient gateway, NodeStore store, string archiveFolder, TimeProvider time)
{
    private const int Record = MiniSeedWriter.RecordBytes;
    private const int SmallestChunk = 8 * Record;
    private static readonly TimeSpan RoundTime = TimeSpan.FromSeconds(3);

    // Chunks are sized to take about this long: large on a good link, and small enough to get through a weak one.
    private static readonly TimeSpan ChunkTime = TimeSpan.FromSeconds(1);

    private int chunkBytes = 64 * Record;
    private HttpRequestException? refusal;

    public long BacklogBytes(Dictionary<SdsFile, long> lengths) =>
        lengths.Sum(file => Math.Max(0, file.Value - store.Acknowledged(file.Key.Name).Length));

    /// <exception cref="HttpRequestException">The gateway cannot be reached, or refused.</exception>
    public async Task<Orders?> SendHealthAsync(NodeHealth health, CancellationToken stop)
    {
        var reply = await gateway.SendAsync(health, stop);
        store.Meet(reply.GatewayId);
        return reply.Orders;
    }

    /// <returns>Whether the gateway now has everything.</returns>
    /// <exception cref="HttpRequestException">The gateway cannot be reached, or refused something.</exception>
    public async Task<bool> PushAsync(Dictionary<SdsFile, long> lengths, CancellationToken stop)
    {
        refusal = null;
        var began = time.GetTimestamp();

        // Samples mean nothing without their sensor, so its entry goes before them.
        foreach (var path in SensorLog.FilesIn(SensorLog.Beside(archiveFolder)))
        {
            if (store.Acknowledged(Path.GetFileName(path)).Length == 0)
            {
                await TryAsync(() => SendSensorsAsync(path, stop));
            }
        }

        // Documents get half of the round, so that many of them do not starve the samples either.
        foreach (
            var name in store
                .UnsentNames()
                .TakeWhile((_, sent) => sent == 0 || time.GetElapsedTime(began) < RoundTime / 2))
        {
            await TryAsync(() => SendDocumentAsync(name, stop));
        }

        var chunks = 0;
        foreach (
            var (file, length) in lengths
                .OrderBy(file => file.Key.Day)
                .ThenBy(file => store.Acknowledged(file.Key.Name).Length))
        {
            await TryAsync(async () =>
            {
                while (
                    store.Acknowledged(file.Name).Length < length
                    && (chunks == 0 || time.GetElapsedTime(began) < RoundTime))
                {
                    await SendChunkAsync(file, length, stop);
                    chunks++;
                }
            });
        }

        return refusal is null ? BacklogBytes(lengths) == 0 && store.UnsentNames().Count == 0 : throw refusal;
    }

    // One thing that the gateway will not take must not hold up the others.
    private async Task TryAsync(Func<Task> send)
    {
        try
        {
            await send();
        }
        catch (HttpRequestException error)
            when (error.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge)
        {
            refusal ??= error;
        }
    }

    private async Task SendSensorsAsync(string path, CancellationToken stop)
    {
        var entry = await File.ReadAllBytesAsync(path, stop);
        await gateway.SendSensorsAsync(entry, stop);
        store.Acknowledge(Path.GetFileName(path), entry.Length, null);
    }

    private async Task SendDocumentAsync(string name, CancellationToken stop)
    {
        var text = store.TextOf(name);
        if (text is not null)
        {
            await gateway.SendDocumentAsync(name, text, stop);
        }

        store.MarkSent(name, text);
    }

    private async Task SendChunkAsync(SdsFile file, long length, CancellationToken stop)
    {
        var path = file.PathIn(archiveFolder);
        var (offset, fork) = store.Acknowledged(file.Name);
        var origin = fork ?? SyncApi.Origin(ArchiveFile.Read(path, 0, Record));
        var records = ArchiveFile.Read(path, offset, (int)Math.Min(chunkBytes, length - offset));
        var began = time.GetTimestamp();
        try
        {
            var reply = await gateway.SendAsync(new ChunkPlace(file.Name, origin, offset), records, stop);
            store.Acknowledge(file.Name, Math.Clamp(reply.Length, 0, offset + records.Length), fork);
            var took = time.GetElapsedTime(began);
            Resize(
                took > ChunkTime ? 0.5
                : took < ChunkTime / 3 && records.Length == chunkBytes ? 2
                : 1);
        }
        catch (HttpRequestException error) when (error.StatusCode == HttpStatusCode.Conflict)
        {
            // The gateway's file starts like ours and then differs. Ours is sent anew, to be kept beside it.
            store.Acknowledge(file.Name, 0, SyncApi.Origin([.. Convert.FromHexString(origin), .. records]));
        }
        catch (HttpRequestException error) when (error.StatusCode is null)
        {
            Resize(0.25);
            throw;
        }
    }

    private void Resize(double factor) =>
        chunkBytes = Math.Clamp((int)(chunkBytes * factor), SmallestChunk, SyncApi.MostChunkBytes);
}
