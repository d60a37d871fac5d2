using Groundhum.Formats.Sds;
using Groundhum.Node.Scheduling;
using Groundhum.Node.Store;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>What is safely on the disk.</summary>
/// <param name="Files">For each file written lately, the bytes that were added since the node started.</param>
/// <param name="InUse">The files that are being written, or that a spool would write again if they were gone.</param>
internal sealed record Committed(
    long Samples,
    UtcTime? LastSample,
    IReadOnlyDictionary<SdsFile, (long From, long To)> Files,
    IReadOnlyCollection<SdsFile> InUse,
    IReadOnlyList<SensorEpoch> Sensors);

/// <summary>
/// Writes to the node's archive what the schedule wants and the card has room for, and tells the rest of the node how
/// far it may read.
/// </summary>
public sealed class Recorder : IDisposable
{
    // Before and after a scheduled time, conversions are kept for long enough to fill any filter.
    private const double IdleMarginSeconds = 60;

    private readonly Lock gate = new();
    private readonly SdsWriter writer;
    private readonly ScheduleKeeper schedule;
    private readonly GapWatch gaps;
    private readonly List<SensorEpoch> sensors = [];
    private readonly SpooledFiles spooled;
    private long samples;
    private UtcTime? lastSample;
    private volatile bool isFull;
    private volatile Committed committed;

    internal Recorder(string archiveFolder, Disk disk, ScheduleKeeper schedule, EventLog events)
    {
        (ArchiveFolder, Disk, this.schedule, Events) = (archiveFolder, disk, schedule, events);
        writer = new SdsWriter(archiveFolder, disk);
        foreach (var file in ArchiveTail.LatestFiles(archiveFolder))
        {
            if (ArchiveFile.Repair(file.PathIn(archiveFolder), disk) is var lost and > 0)
            {
                events.Add("repair", $"{file.Name} ended in {lost} bytes of torn records, which were cut off");
            }
        }

        gaps = new GapWatch(archiveFolder, schedule, events);
        spooled = new SpooledFiles(Spool.Folders(SpoolRoot).Count > 0 ? ArchiveTail.LatestFiles(archiveFolder) : null);
        committed = new Committed(0, null, new Dictionary<SdsFile, (long, long)>(), [.. spooled.Files], []);
    }

    internal Committed Committed => committed;

    internal string ArchiveFolder { get; }

    internal string SpoolRoot => Path.GetFullPath(Path.Combine(ArchiveFolder, "..", "spool"));

    internal Disk Disk { get; }

    internal EventLog Events { get; }

    /// <summary>Why the node's last run ended.</summary>
    internal string WhyStopped =>
        Events.Earlier.LastOrDefault(entry => entry.Kind is "start" or "stop") is { Kind: "stop" } stop
            ? stop.Message
            : "the node lost its power or was killed";

    /// <summary>While it is, a source should take in no more samples.</summary>
    internal bool IsFull
    {
        get => isFull;
        set => isFull = value;
    }

    /// <summary>Whether nothing near a time is scheduled, so that a source need not even keep its samples.</summary>
    internal bool IsIdleAt(UtcTime time) =>
        !schedule.Wanted(new UtcSpan(time.AddSeconds(-IdleMarginSeconds), time.AddSeconds(IdleMarginSeconds))).Any();

    /// <summary>Notes the sensors of the samples that follow.</summary>
    public void Describe(SensorEpoch epoch)
    {
        lock (gate)
        {
            SensorLog.Write(SensorLog.Beside(ArchiveFolder), epoch, Disk);
            sensors.Add(epoch);
        }
    }

    public void Write(SampleBlock block)
    {
        lock (gate)
        {
            gaps.Note(block);

            // A node that is unsure of the time cannot tell that it may rest.
            var span = new UtcSpan(block.Start, block.End);
            IEnumerable<SampleBlock?> parts = block.Quality.IsTimeDoubtful
                ? [block]
                : schedule.Wanted(span).Select(block.Within);
            foreach (var part in parts.OfType<SampleBlock>())
            {
                gaps.See(part);
                writer.Write(part.Id, part.Start, part.SampleRateHz, part.Counts, part.Quality);
                samples += part.Counts.Length;
                var last = part.End.AddSeconds(-1 / part.SampleRateHz);
                lastSample = UtcTime.Max(last, lastSample ?? last);
            }
        }
    }

    public void Commit()
    {
        lock (gate)
        {
            writer.Commit();
            spooled.Add(writer.Durable.Except(committed.Files).Select(file => file.Key));
            SdsFile[] inUse = [.. writer.Open.Union(spooled.Files)];
            committed = new Committed(samples, lastSample, writer.Durable.ToDictionary(), inUse, [.. sensors]);
        }
    }

    /// <summary>A spool's mark is on the disk, or a new spool has begun and no other is left.</summary>
    internal void SpoolMovedOn(bool isNew)
    {
        lock (gate)
        {
            spooled.MoveOn(isNew);
        }
    }

    /// <summary>Forgets a file that has been deleted.</summary>
    internal void Forget(SdsFile file)
    {
        lock (gate)
        {
            writer.Forget(file);
            committed = committed with { Files = committed.Files.Where(entry => entry.Key != file).ToDictionary() };
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            writer.Dispose();
        }
    }
}
