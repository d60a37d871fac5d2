using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>
/// The runs of samples in archive files that are still growing. Not safe for several threads at once.
/// </summary>
public sealed class ArchiveIndex
{
    private readonly SampleCache cache = new();
    private readonly SortedDictionary<string, MiniSeedFile> files = new(StringComparer.Ordinal);

    public IEnumerable<ISampleRun> Runs => files.Values.SelectMany(file => file.Runs);

    public IEnumerable<DataWarning> Warnings => files.Values.SelectMany(file => file.Warnings);

    /// <summary>Indexes a range of a file's bytes, reading only what an earlier call did not.</summary>
    /// <param name="onRecord">Is told the time that each new record covers.</param>
    public void Follow(string path, long from, long to, Action<UtcSpan>? onRecord = null)
    {
        if (!files.TryGetValue(path, out var file))
        {
            files[path] = file = new MiniSeedFile(path, cache, from);
        }

        file.Scan(to, onRecord);
    }

    /// <summary>Drops a file's runs.</summary>
    public void Forget(string path) => files.Remove(path);
}
