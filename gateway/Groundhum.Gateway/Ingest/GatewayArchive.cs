using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Groundhum.Formats.MiniSeed;
using Groundhum.Formats.Sds;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Microsoft.AspNetCore.Http;

namespace Groundhum.Gateway.Ingest;

/// <summary>A file of the archive, and how much of it is safely on the disk.</summary>
internal sealed record HeldFile(SdsFile File, string Path, long Length);

/// <summary>
/// The gateway's SDS archive, whose files are byte-for-byte copies of the nodes'. All that it needs to know is in
/// those files, so a chunk can be sent twice, and either side can restart or lose its database, with no harm.
/// </summary>
internal sealed partial class GatewayArchive
{
    private const int Record = MiniSeedWriter.RecordBytes;

    private readonly string root;
    private readonly ConcurrentDictionary<string, HeldFile> held = new();
    private readonly ConcurrentDictionary<string, Lock> gates = new();
    private readonly ConcurrentDictionary<(string, UtcTime), SensorEpoch> sensors;
    private long version;

    public GatewayArchive(string root)
    {
        this.root = root;
        sensors = new(
            SensorLog
                .Read(SensorLog.FilesIn(SensorLog.Beside(root)), [])
                .DistinctBy(epoch => (epoch.Station, epoch.StartUtc))
                .ToDictionary(epoch => (epoch.Station, epoch.StartUtc)));
        foreach (var path in Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories))
        {
            if (SdsFile.Parse(OriginSuffix().Replace(Path.GetFileName(path), "")) is { } file)
            {
                held[path] = new HeldFile(file, path, ArchiveFile.WholeLength(path));
            }
        }
    }

    /// <summary>Grows whenever the archive does.</summary>
    public long Version => Interlocked.Read(ref version);

    public IEnumerable<HeldFile> Files => held.Values;

    public IEnumerable<SensorEpoch> Sensors => sensors.Values;

    /// <exception cref="BadInputException">The entry is another station's.</exception>
    public void Accept(string station, SensorEpoch epoch)
    {
        if (epoch.Station != station)
        {
            throw new BadInputException($"the sensor entry is of {epoch.Station}, not of {station}");
        }

        lock (gates.GetOrAdd(station, _ => new Lock()))
        {
            SensorLog.Write(SensorLog.Beside(root), epoch);
            sensors[(station, epoch.StartUtc)] = epoch;
        }
    }

    /// <summary>Adds what is new in a chunk, and answers only once that is on the disk.</summary>
    /// <exception cref="BadInputException">The chunk is not what it says it is.</exception>
    public ChunkReply Accept(string station, ChunkPlace place, string sha256, byte[] records)
    {
        var file = SdsFile.Parse(place.File) ?? throw new BadInputException($"'{place.File}' is not an SDS file name");
        if (Fault(station, file, place, sha256, records) is { } fault)
        {
            throw new BadInputException($"{file.Name}, byte {place.Offset}: {fault}");
        }

        lock (gates.GetOrAdd(station, _ => new Lock()))
        {
            var path = PathOf(file, place, records);
            var length = ArchiveFile.WholeLength(path);
            if (place.Offset > length)
            {
                return new ChunkReply(length);
            }

            var known = (int)Math.Min(records.Length, length - place.Offset);
            if (
                known > 0
                && !ArchiveFile.Read(path, place.Offset, known).AsSpan().SequenceEqual(records.AsSpan(0, known)))
            {
                throw new BadHttpRequestException(
                    $"{file.Name}, byte {place.Offset}: the gateway holds different records there",
                    StatusCodes.Status409Conflict);
            }

            using (var stream = ArchiveFile.OpenToAppend(path))
            {
                stream.Write(records, known, records.Length - known);
                stream.Flush(flushToDisk: true);
                held[path] = new HeldFile(file, path, stream.Position);
            }

            Interlocked.Increment(ref version);
            return new ChunkReply(place.Offset + records.Length);
        }
    }

    private static string? Fault(string station, SdsFile file, ChunkPlace place, string sha256, byte[] records)
    {
        var fault =
            file.Id.Station != station ? $"it is not a file of {station}"
            : records.Length == 0 || records.Length % Record != 0 || place.Offset < 0 || place.Offset % Record != 0
                ? $"a chunk holds whole records of {Record} bytes"
            : !SyncApi.Hash(records).Equals(sha256, StringComparison.OrdinalIgnoreCase)
                ? "the chunk does not match its hash"
            : !OriginSuffix().IsMatch($".{place.Origin}") || place.Origin.Length != 16 ? "an origin is 16 hex digits"
            : null;

        // A record that the node's card has damaged is kept as it is: refusing it would hold up all that follow.
        var reader = new MiniSeedReader(new MemoryStream(records), _ => { });
        while (fault is null && reader.Read())
        {
            fault = reader.Id.Station == station ? null : $"it holds a record of {reader.Id}";
        }

        return fault;
    }

    // A node with a fresh card starts the day's file anew. That second file is kept beside the first.
    private string PathOf(SdsFile file, ChunkPlace place, byte[] records)
    {
        var path = file.PathIn(root);
        var beside = $"{path}.{place.Origin}";
        var first =
            ArchiveFile.WholeLength(path) > 0 ? ArchiveFile.Read(path, 0, Record)
            : place.Offset == 0 ? records[..Record]
            : null;
        return File.Exists(beside) || (first is not null && SyncApi.Origin(first) != place.Origin) ? beside : path;
    }

    [GeneratedRegex(@"\.[0-9a-f]{16}\z")]
    private static partial Regex OriginSuffix();
}
