using Groundhum.Formats.Sds;

namespace Groundhum.Simulator.Faults;

/// <summary>
/// A card of a given size under a real folder. It remembers how much of each file was synced, and a power cut spoils
/// the rest in any of the ways that a file system can. It never waits for the real disk.
/// </summary>
public sealed class SimulatedDisk(string root) : Disk
{
    private const int PageBytes = 4096;

    private readonly Lock gate = new();
    private readonly Dictionary<string, long> synced = [];
    private int? stepsToCut;

    // The process runs on for a moment after its simulated cut; what it writes then never happened.
    private Dictionary<string, long>? lengthsAtCut;

    /// <summary>Not counting databases, whose size is LiteDB's affair.</summary>
    public long CapacityBytes { get; set; } = 32_000_000_000;

    public bool IsCut => lengthsAtCut is not null;

    /// <summary>In whole pages, as a sync writes the last page of a file again however little was added.</summary>
    public long BytesWritten { get; private set; }

    /// <summary>Cuts the power after some more opens, syncs, renames and deletions, or at once.</summary>
    public void Cut(int afterSteps = 0)
    {
        lock (gate)
        {
            stepsToCut = afterSteps;
            lengthsAtCut ??=
                afterSteps > 0
                    ? null
                    : synced.Keys.Where(File.Exists).ToDictionary(path => path, path => new FileInfo(path).Length);
        }
    }

    /// <summary>Calls off a cut that has not yet come.</summary>
    public void KeepPower() => stepsToCut = null;

    /// <summary>Brings the power back, once all that used the disk has been disposed.</summary>
    public void PowerOn(Random random)
    {
        foreach (var (path, length) in synced.OrderBy(file => file.Key, StringComparer.Ordinal))
        {
            Spoil(path, length, lengthsAtCut!.GetValueOrDefault(path), random);
        }

        // LiteDB syncs by its own rules, so its files are taken to be in any state at all.
        foreach (
            var path in Directory.GetFiles(root, "*.db").Order(StringComparer.Ordinal).Where(_ => random.Next(3) == 0))
        {
            Spoil(path, random.NextInt64(new FileInfo(path).Length + 1), long.MaxValue, random);
        }

        synced.Clear();
        (stepsToCut, lengthsAtCut) = (null, null);
    }

    public override FileStream OpenToAppend(string path)
    {
        Step();
        var stream = base.OpenToAppend(path);
        lock (gate)
        {
            synced.TryAdd(stream.Name, stream.Length);
        }

        return stream;
    }

    public override void Sync(FileStream stream)
    {
        stream.Flush();
        Step();
        lock (gate)
        {
            var before = Math.Min(synced.GetValueOrDefault(stream.Name), stream.Length);
            BytesWritten +=
                before == stream.Length ? 0 : ((stream.Length - 1) / PageBytes - before / PageBytes + 1) * PageBytes;
            synced[stream.Name] = stream.Length;
        }
    }

    public override void Delete(string path)
    {
        Step();
        base.Delete(path);
        lock (gate)
        {
            synced.Remove(Path.GetFullPath(path));
        }
    }

    public override long FreeBytes(string folder) =>
        CapacityBytes
        - new DirectoryInfo(root)
            .EnumerateFiles("*", SearchOption.AllDirectories)
            .Where(file => !file.Name.Contains(".db", StringComparison.Ordinal))
            .Sum(SizeOf);

    protected override void SyncFolder(string folder) => Step();

    // Another thread may delete a file between the listing and this.
    private static long SizeOf(FileInfo file) => file.Exists ? file.Length : 0;

    private static void Spoil(string path, long safe, long written, Random random)
    {
        var bytes = File.Exists(path) ? File.ReadAllBytes(path) : [];
        if (bytes.Length <= safe)
        {
            return;
        }

        bytes = bytes[..(int)Math.Clamp(written, safe, bytes.Length)];

        // The length may or may not have reached the disk, and so may each page: it is new, or zeros, or old rubbish.
        bytes = bytes[
            ..(int)(
                random.Next(3) switch
                {
                    0 => safe,
                    1 => bytes.Length,
                    _ => random.NextInt64(safe, bytes.Length),
                })
        ];
        for (var page = (int)safe; page < bytes.Length; page += PageBytes - page % PageBytes)
        {
            var part = bytes.AsSpan(page, Math.Min(PageBytes - page % PageBytes, bytes.Length - page));
            switch (random.Next(4))
            {
                case 0:
                    part.Clear();
                    break;
                case 1:
                    random.NextBytes(part);
                    break;
            }
        }

        File.WriteAllBytes(path, bytes);
    }

    private void Step()
    {
        lock (gate)
        {
            if (--stepsToCut <= 0)
            {
                Cut();
            }

            if (IsCut)
            {
                throw new IOException("The power is cut.");
            }
        }
    }
}
