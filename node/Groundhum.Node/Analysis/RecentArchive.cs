using Groundhum.Formats.Sds;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Analysis;

/// <summary>An index of the few day files that hours are still to be computed from. Any may be deleted.</summary>
internal sealed class RecentArchive(string folder)
{
    private readonly ArchiveIndex index = new();
    private readonly Dictionary<SdsFile, long> indexed = [];

    /// <summary>The files of the last days that have any, oldest first.</summary>
    public IEnumerable<SdsFile> LastFiles(int days) =>
        Directory.Exists(folder)
            ? ArchiveFile.In(folder).GroupBy(file => file.Day).OrderBy(day => day.Key).TakeLast(days)
                .SelectMany(day => day)
            : [];

    /// <summary>Indexes a file from its start up to a length.</summary>
    /// <returns>The hours that the records not seen before lie in.</returns>
    public HashSet<UtcSpan> Follow(SdsFile file, long length)
    {
        var (path, hours) = (file.PathIn(folder), new HashSet<UtcSpan>());
        if (File.Exists(path))
        {
            indexed[file] = length;
            index.Follow(path, 0, length, record => hours.UnionWith(record.Hours()));
        }

        return hours;
    }

    /// <summary>Forgets the files that have been deleted, and those that are no longer wanted.</summary>
    public void Prune(Func<DateOnly, bool> isWanted)
    {
        foreach (var (file, length) in indexed.ToList())
        {
            if (!isWanted(file.Day) || ArchiveFile.WholeLength(file.PathIn(folder)) < length)
            {
                indexed.Remove(file);
                index.Forget(file.PathIn(folder));
            }
        }
    }

    public IReadOnlyList<Channel> Channels(UtcSpan hour, IEnumerable<SensorEpoch> sensors) =>
        Channel.Assemble(SensorLog.Attach(index.Runs, sensors), hour);
}
