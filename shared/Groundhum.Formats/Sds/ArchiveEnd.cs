using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>Where the channels of an archive that this project wrote leave off.</summary>
public static class ArchiveEnd
{
    /// <summary>For each channel, the time after the last record of its latest day.</summary>
    public static Dictionary<ChannelId, UtcTime> Of(string root)
    {
        var ends = new Dictionary<ChannelId, UtcTime>();
        foreach (
            var file in ArchiveFile
                .In(root)
                .OrderByDescending(file => file.Day)
                .Where(file => !ends.ContainsKey(file.Id)))
        {
            // The last few, in case a power cut has spoilt the very last.
            var length = ArchiveFile.WholeLength(file.PathIn(root));
            var tail = (int)Math.Min(length, 64 * MiniSeedWriter.RecordBytes);
            var reader = new MiniSeedReader(
                new MemoryStream(ArchiveFile.Read(file.PathIn(root), length - tail, tail)),
                _ => { });
            while (reader.Read())
            {
                ends[file.Id] = reader.Start.AddSeconds(reader.Samples.Length / reader.SampleRateHz);
            }
        }

        return ends;
    }
}
