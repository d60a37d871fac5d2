using System.Text.Json;
using Groundhum.Formats.Sds;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging;

namespace Groundhum.Node.Store;

/// <summary>
/// What happened to a node: a line of JSON each in events.jsonl, synced at once and readable from the card, and sent
/// to the gateway. Adding never fails. Safe for several threads.
/// </summary>
public sealed class EventLog
{
    // Two files of this size are kept: years of a quiet node.
    private const long MostBytes = 1 << 20;

    // After a cut, this many of the last are published again, as the database may have missed them.
    private const int Republished = 200;

    private readonly Lock gate = new();
    private readonly string path;
    private readonly string station;
    private readonly Disk disk;
    private readonly ILogger log;
    private readonly Func<UtcTime> now;
    private NodeStore? store;

    internal EventLog(NodeSettings settings, Disk disk, Func<UtcTime> now, ILogger log)
    {
        (path, station) = (Path.Combine(settings.DataFolder, "events.jsonl"), settings.Station);
        (this.disk, this.now, this.log) = (disk, now, log);
        Earlier = Recent();
    }

    /// <summary>The last events before this start, oldest first.</summary>
    internal IReadOnlyList<NodeEvent> Earlier { get; }

    public void Add(string kind, string message, UtcSpan? missing = null)
    {
        var entry = new NodeEvent(now().RoundTo(1000), kind, message, missing?.Start, missing?.End);
        log.Happened(station, message);
        lock (gate)
        {
            try
            {
                Publish(entry);
                if (new FileInfo(path) is { Exists: true, Length: > MostBytes })
                {
                    File.Move(path, path + ".1", overwrite: true);
                }

                byte[] line = [.. JsonSerializer.SerializeToUtf8Bytes(entry, WireJson.Default.NodeEvent), (byte)'\n'];
                var isTorn = EndsInTornLine();
                using var stream = disk.OpenToAppend(path);
                stream.Write(isTorn ? [(byte)'\n', .. line] : line);
                disk.Sync(stream);
            }
            catch (IOException error)
            {
                log.BackgroundFailed(error, station, "the event log");
            }
        }
    }

    /// <summary>Starts publishing, with the recent events.</summary>
    internal void PublishTo(NodeStore opened)
    {
        lock (gate)
        {
            store = opened;
            Recent()
                .Where(entry => opened.TextOf($"{Documents.Events}/{KeyOf(entry)}") is null)
                .ToList()
                .ForEach(Publish);
        }
    }

    private static string KeyOf(NodeEvent entry) =>
        $"{Documents.KeyOf(entry.Utc)}-{SyncApi.Hash(System.Text.Encoding.UTF8.GetBytes($"{entry.Message}{entry.FromUtc}"))[..8]}";

    private void Publish(NodeEvent entry) =>
        store?.Publish(Documents.Events, KeyOf(entry), entry, WireJson.Default.NodeEvent);

    private bool EndsInTornLine() =>
        new FileInfo(path) is { Exists: true, Length: > 0 and var length }
        && ArchiveFile.Read(path, length - 1, 1) is not [(byte)'\n'];

    private List<NodeEvent> Recent() =>
        File.Exists(path) ? [.. File.ReadLines(path).TakeLast(Republished).Select(Parse).OfType<NodeEvent>()] : [];

    private static NodeEvent? Parse(string line)
    {
        try
        {
            return
                JsonSerializer.Deserialize(line, WireJson.Default.NodeEvent)
                    is { Kind: not null, Message: not null } entry
                ? entry
                : null;
        }
        catch (Exception error) when (error is JsonException or Seismology.BadInputException)
        {
            return null;
        }
    }
}
