using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>What was written last to an archive of this project, read without going through the rest.</summary>
public static class ArchiveTail
{
    // At least a quarter of an hour at 200 Hz.
    private const int TailBytes = 2048 * MiniSeedWriter.RecordBytes;

    /// <summary>For each channel, the two days that are latest and the two that were written last.</summary>
    public static List<SdsFile> LatestFiles(string root) =>
        [
            .. ArchiveFile
                .In(root)
                .GroupBy(file => file.Id)
                .SelectMany(files =>
                    files
                        .OrderByDescending(file => file.Day)
                        .Take(2)
                        .Union(files.OrderByDescending(file => File.GetLastWriteTimeUtc(file.PathIn(root))).Take(2))),
        ];

    /// <summary>For each channel, the times that the last records of those files cover, sorted and joined.</summary>
    public static Dictionary<ChannelId, List<UtcSpan>> Spans(string root) =>
        LatestFiles(root)
            .GroupBy(file => file.Id)
            .ToDictionary(files => files.Key, files => Join(files.SelectMany(file => Records(file.PathIn(root)))));

    /// <summary>For each channel, all times but those.</summary>
    public static Dictionary<ChannelId, UtcSpan[]> Lacking(string root) =>
        Spans(root).ToDictionary(
            channel => channel.Key,
            channel => channel.Value.Select(span => span.End).Prepend(UtcTime.MinValue)
                .Zip(channel.Value.Select(span => span.Start).Append(UtcTime.MaxValue))
                .Select(ends => new UtcSpan(ends.First, ends.Second))
                .ToArray());

    /// <summary>For each channel, the time after its latest sample.</summary>
    public static Dictionary<ChannelId, UtcTime> Ends(string root) =>
        Spans(root)
            .Where(channel => channel.Value.Count > 0)
            .ToDictionary(channel => channel.Key, channel => channel.Value[^1].End);

    private static IEnumerable<UtcSpan> Records(string path)
    {
        var length = ArchiveFile.WholeLength(path);
        var tail = (int)Math.Min(length, TailBytes);
        var reader = new MiniSeedReader(new MemoryStream(ArchiveFile.Read(path, length - tail, tail)), _ => { });
        while (reader.Read())
        {
            yield return new UtcSpan(
                reader.Start,
                reader.Start.AddSeconds(reader.Samples.Length / reader.SampleRateHz));
        }
    }

    private static List<UtcSpan> Join(IEnumerable<UtcSpan> spans)
    {
        var joined = new List<UtcSpan>();
        foreach (var span in spans.OrderBy(span => span.Start))
        {
            // Records are timed to the microsecond.
            if (joined.Count > 0 && span.Start.SecondsSince(joined[^1].End) < 2e-6)
            {
                joined[^1] = joined[^1] with { End = UtcTime.Max(joined[^1].End, span.End) };
            }
            else
            {
                joined.Add(span);
            }
        }

        return joined;
    }
}
