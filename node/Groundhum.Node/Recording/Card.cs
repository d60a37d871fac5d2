using Groundhum.Formats.Sds;
using Groundhum.Node.Store;
using Groundhum.Protocol;

namespace Groundhum.Node.Recording;

/// <summary>
/// Keeps room on the card. Days that the gateway has acknowledged go first, oldest first, and only when the room is
/// needed. Nothing else is ever deleted: with no room left, recording pauses. One thread uses it.
/// </summary>
internal sealed class Card(NodeSettings settings, Disk disk, NodeStore store, EventLog events, TimeProvider time)
{
    private const double WarnHours = 12;

    // The pace is measured over an hour, so that a schedule's pauses count in it.
    private static readonly TimeSpan PaceInterval = TimeSpan.FromHours(1);
    private static readonly TimeSpan ShortestPace = TimeSpan.FromSeconds(30);

    private (long At, long Bytes)? paceFrom;
    private double? bytesPerHour;
    private double? lastHour;
    private long deleted;

    public CardHealth Health { get; private set; } = new(0, null, false, null);

    /// <param name="lengths">The archive's files. Those that it deletes are taken out.</param>
    /// <param name="inUse">The files that must stay, acknowledged or not.</param>
    public void Tend(Dictionary<SdsFile, long> lengths, IReadOnlyCollection<SdsFile> inUse)
    {
        var free = disk.FreeBytes(settings.DataFolder);

        // A channel's latest day stays even if it is not open, as after a start, since it may be added to.
        var spare = new Queue<SdsFile>(
            lengths
                .Keys.GroupBy(file => file.Id)
                .SelectMany(days => days.OrderBy(file => file.Day).SkipLast(1))
                .Where(file => store.Acknowledged(file.Name).Length >= lengths[file] && !inUse.Contains(file))
                .OrderBy(file => file.Day));

        // Twice the reserve is kept free while that can be done, so that recording does not pause and resume by turns.
        while (free < 2 * settings.ReserveBytes && spare.TryDequeue(out var file))
        {
            store.Forget(file.Name);
            disk.Delete(file.PathIn(settings.ArchiveFolder));
            (free, deleted) = (free + lengths[file], deleted + lengths[file]);
            lengths.Remove(file);
            events.Add("card", $"{file.Name}, which the gateway has, was deleted to make room");
        }

        MeasurePace(lengths.Values.Sum() + deleted);
        var room = Math.Max(0, free + spare.Sum(file => lengths[file]) - settings.ReserveBytes);
        var isFull = free < settings.ReserveBytes * (Health.IsFull ? 1.25 : 1);
        var hours = isFull ? 0 : room / bytesPerHour;
        var problem =
            isFull ? "The card is full and recording has paused. Bring the gateway in range, or change the card."
            : hours < WarnHours * (Health.Problem is null ? 1 : 1.25)
                ? $"The card has room for about {Math.Ceiling(hours.Value):0} h. Bring the gateway in range, or change the card."
            : null;
        if (isFull != Health.IsFull || (problem is null) != (Health.Problem is null))
        {
            events.Add("card", problem ?? "The card has room again.");
        }

        Health = new CardHealth(free, hours, isFull, problem);
    }

    private void MeasurePace(long bytes)
    {
        var (at, before) = paceFrom ??= (time.GetTimestamp(), bytes);
        var elapsed = time.GetElapsedTime(at);
        if (elapsed < ShortestPace)
        {
            return;
        }

        // The faster of this hour and the last: a warning may come early, but not late.
        var pace = (bytes - before) / elapsed.TotalHours;
        bytesPerHour = Math.Max(pace, lastHour ?? 0) is var faster and > 0 ? faster : bytesPerHour;
        if (elapsed >= PaceInterval)
        {
            (paceFrom, lastHour) = (null, pace);
        }
    }
}
