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

    // Left free, so that the database and the system can go on while nodes are told to hold their data.
    private const long ReserveBytes = 50_000_000;

    private readonly string root;
    private readonly Disk disk;
    private readonly ConcurrentDictionary<string, HeldFile> held = new();
    private readonly ConcurrentDictionary<string, Lock> gates = new();
    private readonly ConcurrentDictionary<(string, UtcTime), SensorEpoch> sensors;
    private long version;

    public GatewayArchive(string root, Disk disk)
    {
        (this.root, this.disk) = (root, disk);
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
            SensorLog.Write(SensorLog.Beside(root), epoch, disk);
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

        if (disk.FreeBytes(root) < ReserveBytes)
        {
            throw new BadHttpRequestException("the gateway's disk is full", StatusCodes.Status507InsufficientStorage);
        }

        lock (gates.GetOrAdd(station, _ => new Lock()))
        {
            var path = PathOf(file, place, records);
            var length = ArchiveFile.WholeLength(path);
            if (place.Offset > length)
            {
                // The node starts again from where it is known to agree; a file's end may be torn.
                return new ChunkReply(0);
            }

            using (var stream = ArchiveFile.OpenToAppend(path, disk))
            {
                var known = (int)Math.Min(records.Length, length - place.Offset);
                Mend(stream, place, records.AsSpan(0, known));
                stream.Position = length;
                stream.Write(records, known, records.Length - known);
                disk.Sync(stream);
                held[path] = new HeldFile(file, path, stream.Position);
            }

            Interlocked.Increment(ref version);
            return new ChunkReply(place.Offset + records.Length);
        }
    }

    // What the gateway has already must be what the node sends, unless a power cut tore it before it was acknowledged.
    private static void Mend(FileStream stream, ChunkPlace place, ReadOnlySpan<byte> sent)
    {
        var own = ArchiveFile.Read(stream.Name, place.Offset, sent.Length);
        for (var at = 0; at < own.Length; at += Record)
        {
            if (own.AsSpan(at, Record).SequenceEqual(sent.Slice(at, Record)))
            {
                continue;
            }

            if (ArchiveFile.IsSound(own[at..(at + Record)]))
            {
                throw new BadHttpRequestException(
                    $"{place.File}, byte {place.Offset + at}: the gateway holds different records there",
                    StatusCodes.Status409Conflict);
            }

            stream.Position = place.Offset + at;
            stream.Write(sent.Slice(at, Record));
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
        var first = ArchiveFile.WholeLength(path) > 0 ? ArchiveFile.Read(path, 0, Record) : null;
        first = first is not null && ArchiveFile.IsSound(first) ? first : place.Offset == 0 ? records[..Record] : null;
        return File.Exists(beside) || (first is not null && SyncApi.Origin(first) != place.Origin) ? beside : path;
    }

    [GeneratedRegex(@"\.[0-9a-f]{16}\z")]
    private static partial Regex OriginSuffix();
}
