using Groundhum.Formats.Sds;
using Groundhum.Node.Scheduling;
using Groundhum.Node.Store;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>
/// Puts every gap in the archive that the schedule did not ask for into the event log, with its cause.
/// </summary>
internal sealed class GapWatch(string archiveFolder, ScheduleKeeper schedule, EventLog events)
{
    // A failing chip can make a gap every second. Past this many in an hour of data, they are counted and not listed.
    private const int MostPerHour = 60;

    private readonly Dictionary<ChannelId, UtcTime> ends = ArchiveTail.Ends(archiveFolder);

    // Between two holes that a spool fills, the archive has its samples already.
    private readonly Dictionary<ChannelId, UtcSpan[]> lacking = ArchiveTail.Lacking(archiveFolder);
    private readonly Dictionary<ChannelId, HashSet<string>> causes = [];
    private UtcSpan? told;
    private (UtcTime Since, int Count, double Seconds) hour = (UtcTime.MinValue, 0, 0);

    /// <summary>Takes the cause from any block, even one that the schedule does not want.</summary>
    public void Note(SampleBlock block)
    {
        if (block.GapCause is { } cause)
        {
            causes.TryAdd(block.Id, []);
            causes[block.Id].Add(cause);
        }
    }

    /// <summary>Looks at a block that is about to be recorded.</summary>
    public void See(SampleBlock block)
    {
        var gap = new UtcSpan(ends.GetValueOrDefault(block.Id, block.Start), block.Start);
        ends[block.Id] = block.End;
        causes.Remove(block.Id, out var near);
        if (block.Start.SecondsSince(hour.Since) > 3600)
        {
            CloseHour(block.Start);
        }

        // The channels of one chip stop and start together, and make one event.
        if (gap.Seconds * block.SampleRateHz < 0.5 || told?.Overlaps(gap) == true)
        {
            return;
        }

        var missing = UtcSpan.Shared([.. schedule.Wanted(gap)], lacking.GetValueOrDefault(block.Id, [UtcSpan.Always]))
            .Where(span => span.Seconds * block.SampleRateHz > 0.5)
            .ToList();
        if (missing.Count == 0)
        {
            return;
        }

        told = gap;
        var seconds = missing.Sum(span => span.Seconds);
        hour = (hour.Since, hour.Count + 1, hour.Seconds + (hour.Count < MostPerHour ? 0 : seconds));
        if (hour.Count <= MostPerHour)
        {
            var why = near is null ? "the source gave none" : string.Join("; ", near);
            var whole = new UtcSpan(missing[0].Start, missing[^1].End);
            events.Add("gap", $"{seconds:0.##} s of samples are missing from {whole}: {why}", whole);
        }
    }

    private void CloseHour(UtcTime now)
    {
        if (hour.Count > MostPerHour)
        {
            events.Add(
                "gap",
                $"{hour.Count - MostPerHour} more gaps, {hour.Seconds:0.#} s in all, lie in the hour from {hour.Since}"
            );
        }

        hour = (now, 0, 0);
    }
}
