using Groundhum.Node.Scheduling;
using Groundhum.Node.Store;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>Puts every gap in the archive that the schedule did not ask for into the event log, with its cause.</summary>
internal sealed class GapWatch(Dictionary<ChannelId, UtcTime> ends, ScheduleKeeper schedule, EventLog events)
{
    // A cause is noticed a little after the gap that it makes has begun, and a filter widens that gap.
    private const double SlackSeconds = 5;

    // A failing chip can make a gap every second. Past this many in an hour of data, they are counted and not listed.
    private const int MostPerHour = 60;
    private const int MostCauses = 1000;

    private readonly List<(string Cause, UtcTime? At)> causes = [];
    private UtcSpan? told;
    private (UtcTime Since, int Count, double Seconds) hour = (UtcTime.MinValue, 0, 0);

    public void Excuse(string cause, UtcTime? at)
    {
        if (at is not null || !causes.Contains((cause, null)))
        {
            causes.Add((cause, at));
            causes.RemoveRange(0, Math.Max(0, causes.Count - MostCauses));
        }
    }

    public void See(SampleBlock block)
    {
        var gap = new UtcSpan(ends.GetValueOrDefault(block.Id, block.Start), block.Start);
        ends[block.Id] = block.End;
        if (block.Start.SecondsSince(hour.Since) > 3600)
        {
            CloseHour(block.Start);
        }

        // The channels of one chip stop and start together, and make one event.
        if (gap.Seconds * block.SampleRateHz < 0.5 || told?.Overlaps(gap) == true)
        {
            return;
        }

        told = gap;
        var missing = schedule.Wanted(gap).Where(span => span.Seconds * block.SampleRateHz > 0.5).ToList();
        var near = causes.FindAll(cause =>
            cause.At is not { } at || (at >= gap.Start.AddSeconds(-SlackSeconds) && at <= gap.End.AddSeconds(SlackSeconds)));
        causes.RemoveAll(cause => !(cause.At > gap.End));
        if (missing.Count == 0)
        {
            return;
        }

        var seconds = missing.Sum(span => span.Seconds);
        hour = (hour.Since, hour.Count + 1, hour.Seconds + (hour.Count < MostPerHour ? 0 : seconds));
        if (hour.Count <= MostPerHour)
        {
            var why = near.Count > 0 ? string.Join("; ", near.Select(cause => cause.Cause).Distinct()) : "the source gave none";
            var whole = new UtcSpan(missing[0].Start, missing[^1].End);
            events.Add("gap", $"{seconds:0.##} s of samples are missing from {whole}: {why}", whole);
        }
    }

    private void CloseHour(UtcTime now)
    {
        if (hour.Count > MostPerHour)
        {
            events.Add("gap", $"{hour.Count - MostPerHour} more gaps, {hour.Seconds:0.#} s in all, lie in the hour from {hour.Since}");
        }

        hour = (now, 0, 0);
    }
}
