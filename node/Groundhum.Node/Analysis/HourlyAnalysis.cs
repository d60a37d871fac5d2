using Groundhum.Formats.Sds;
using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Analysis;

/// <summary>
/// Publishes each hour when samples have stopped arriving in it, and then the daily variation of the last week. An
/// hour is computed whenever the archive holds more of it than its stored document does, which covers late samples,
/// an hour split by a restart, and documents lost with the power.
/// </summary>
internal sealed class HourlyAnalysis(string archiveFolder, NodeStore store, Func<UtcTime, TimeSpan> utcOffsetAt)
{
    private const int WeekHours = 7 * 24;

    // The database lags the archive by minutes, so a cut can lose only hours of the last day file or the one before.
    private const int DaysLookedBack = 2;

    // Work left from before the start is spread out, so that health and sync go on meanwhile.
    private const int BacklogHoursInUpdate = 2;

    // Five minutes of updates with no new sample: the schedule rests, and the hour need not wait for it.
    private const int UpdatesUntilRest = 150;

    private readonly RecentArchive archive = new(archiveFolder);
    private readonly Dictionary<SdsFile, long> taken = [];
    private readonly HashSet<UtcSpan> pending = [];
    private readonly HashSet<UtcSpan> backlog = [];
    private HashSet<UtcSpan> filling = [];
    private Queue<SdsFile>? earlierFiles;
    private DateOnly today;
    private int idleUpdates;
    private UtcTime? newestEnd;

    public void Update(Committed committed, bool isFinal)
    {
        // The first update comes before recording begins, which it must not delay.
        var isFirst = earlierFiles is null;
        earlierFiles ??= new(archive.LastFiles(DaysLookedBack));
        if (isFirst && !isFinal)
        {
            return;
        }

        // A record may reach past midnight, so an hour also needs the day before its own.
        archive.Prune(day =>
            earlierFiles.Count > 0
            || pending.Concat(backlog).Select(hour => hour.Start.Date).Append(today)
                .Any(wanted => wanted.DayNumber - day.DayNumber is 0 or 1));
        FollowRecording(committed);
        while (earlierFiles.TryDequeue(out var file))
        {
            // What lies beyond the committed length of an open file may be half written.
            var length = committed.Files.TryGetValue(file, out var range)
                ? range.To
                : ArchiveFile.WholeLength(file.PathIn(archiveFolder));
            backlog.UnionWith(archive.Follow(file, length));
            if (!isFinal && earlierFiles.Count > 0)
            {
                return;
            }
        }

        PublishDue(isFinal);
    }

    private void FollowRecording(Committed committed)
    {
        taken.Keys.Where(file => !committed.Files.ContainsKey(file)).ToList().ForEach(file => taken.Remove(file));
        var newest = new Dictionary<ChannelId, UtcSpan>();
        foreach (var (file, (_, to)) in committed.Files.OrderBy(entry => entry.Key.Day))
        {
            if (to != taken.GetValueOrDefault(file) && archive.Follow(file, taken[file] = to) is { Count: > 0 } hours)
            {
                pending.UnionWith(hours);
                newest[file.Id] = hours.MaxBy(hour => hour.Start);
                today = file.Day;
            }
        }

        idleUpdates = newest.Count > 0 ? 0 : Math.Min(idleUpdates + 1, UpdatesUntilRest);
        filling = newest.Count > 0 ? [.. newest.Values] : idleUpdates < UpdatesUntilRest ? filling : [];
    }

    private void PublishDue(bool isFinal)
    {
        var due = pending
            .Concat(backlog.OrderBy(hour => hour.Start).Take(isFinal ? backlog.Count : BacklogHoursInUpdate))
            .Where(hour => isFinal || !filling.Contains(hour))
            .Distinct()
            .OrderBy(hour => hour.Start)
            .ToList();
        backlog.ExceptWith(filling.Where(pending.Contains));
        var sensors = due.Count > 0 ? SensorLog.Read(SensorLog.FilesIn(SensorLog.Beside(archiveFolder)), []) : [];
        foreach (var hour in due)
        {
            // Taken off first, so that an hour that fails does not hold up those after it.
            pending.Remove(hour);
            backlog.Remove(hour);
            if (Publish(hour, archive.Channels(hour, sensors)))
            {
                newestEnd = UtcTime.Max(hour.End, newestEnd ?? hour.End);
            }
        }

        if (backlog.Count == 0 && newestEnd is { } end)
        {
            newestEnd = null;
            PublishWeek(end);
        }
    }

    /// <returns>Whether the hour has band amplitudes.</returns>
    private bool Publish(UtcSpan hour, IReadOnlyList<Channel> channels)
    {
        var stored = Stored(hour.Start, 1).Find(found => found.StartUtc == hour.Start);
        if (channels.Sum(channel => channel.SampleCount) <= (stored?.Samples ?? 0))
        {
            return stored?.Bands.Count > 0;
        }

        var report = HourDigest.Of(hour, channels);
        store.Publish(Documents.Hours, Documents.KeyOf(hour.Start), report, MonitoringJson.Default.HourReport);
        return report.Bands.Count > 0;
    }

    // One document for each UTC day, replaced as the day goes on.
    private void PublishWeek(UtcTime end)
    {
        var day = UtcTime.StartOf(end.AddSeconds(-1).Date);

        // An hour that is computed again must not put an earlier week in place of the day's latest.
        end = Stored(end, 24)
            .Where(hour => hour.StartUtc.Date == day.Date && hour.Bands.Count > 0)
            .Select(hour => hour.StartUtc.AddSeconds(3600))
            .Append(end)
            .Max();
        var levels = Stored(end.AddSeconds(-3600 * WeekHours), WeekHours)
            .Where(hour => hour.StartUtc < end)
            .SelectMany(hour => hour.Bands)
            .ToList();
        var wanted = levels.Select(level => (level.Id, new Band(level.LowHz, level.HighHz)));
        var report = DailyReport.From(wanted, levels, utcOffsetAt(end));
        store.Publish(Documents.Daily, Documents.KeyOf(day), report, MonitoringJson.Default.DailyReport);
    }

    private List<HourBands> Stored(UtcTime from, int most) =>
        store.Published(Documents.Hours, MonitoringJson.Default.HourBands, Documents.KeyOf(from), most);
}
