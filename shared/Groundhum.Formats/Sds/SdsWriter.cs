using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>
/// Appends samples to an SDS archive as Steim-2 miniSEED. Not safe for use by several threads at once.
/// </summary>
public sealed class SdsWriter(string root, Disk? disk = null) : IDisposable
{
    private readonly Disk disk = disk ?? Disk.Real;
    private readonly Dictionary<ChannelId, MiniSeedWriter> writers = [];
    private readonly Dictionary<ChannelId, (SdsFile File, FileStream Stream)> open = [];
    private readonly Dictionary<SdsFile, (long From, long To)> durable = [];

    /// <summary>For each file written to, the bytes that this writer added and that are safely on the disk.</summary>
    public IReadOnlyDictionary<SdsFile, (long From, long To)> Durable => durable;

    public IEnumerable<SdsFile> Open => open.Values.Select(entry => entry.File);

    /// <summary>Drops a file that is not open from <see cref="Durable"/>.</summary>
    public void Forget(SdsFile file) => durable.Remove(file);

    public void Write(
        ChannelId id,
        UtcTime start,
        double sampleRateHz,
        ReadOnlySpan<int> samples,
        SampleQuality quality = default)
    {
        if (!writers.TryGetValue(id, out var writer))
        {
            SdsFile.Require(id);
            writers[id] = writer = new MiniSeedWriter(id, (time, record) => StreamFor(id, time.Date).Write(record));
        }

        writer.Write(start, sampleRateHz, samples, quality);
    }

    /// <summary>
    /// Writes out all samples, even if that leaves records part empty, and waits until the disk has them.
    /// </summary>
    public void Commit()
    {
        foreach (var writer in writers.Values)
        {
            writer.Flush();
        }

        foreach (var (file, stream) in open.Values)
        {
            Sync(file, stream);
        }
    }

    public void Dispose()
    {
        try
        {
            Commit();
        }
        finally
        {
            foreach (var (_, stream) in open.Values)
            {
                stream.Dispose();
            }

            open.Clear();
        }
    }

    private void Sync(SdsFile file, FileStream stream)
    {
        if (stream.Position != durable[file].To)
        {
            disk.Sync(stream);
            durable[file] = (durable[file].From, stream.Position);
        }
    }

    private FileStream StreamFor(ChannelId id, DateOnly day)
    {
        if (open.TryGetValue(id, out var current))
        {
            if (current.File.Day == day)
            {
                return current.Stream;
            }

            Sync(current.File, current.Stream);
            current.Stream.Dispose();
            open.Remove(id);
        }

        var file = new SdsFile(id, day);
        var stream = ArchiveFile.OpenToAppend(file.PathIn(root), disk);
        durable.TryAdd(file, (stream.Position, stream.Position));
        open[id] = (file, stream);
        return stream;
    }
}
