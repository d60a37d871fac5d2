using Groundhum.Formats.Sds;
using Groundhum.Node.Analysis;
using Groundhum.Node.Recording;
using Groundhum.Node.Scheduling;
using Groundhum.Node.Store;
using Groundhum.Node.Sync;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging;

namespace Groundhum.Node;

/// <summary>How a round of sync ended.</summary>
public enum Round
{
    AllSent,
    MoreToSend,
    Failed,
}

/// <summary>
/// A whole node: it records, analyses and syncs. Recording waits for nothing but the disk; no fault of the link, the
/// gateway, the database or the analysis can stop it. <see cref="RunAsync"/> runs it; a simulation can instead take
/// its steps one by one.
/// </summary>
public sealed class RecordingNode : IDisposable
{
    private readonly NodeSettings settings;
    private readonly ISampleSource source;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly FileStream folderLock;
    private readonly NodeStore store;
    private readonly ScheduleKeeper schedule;
    private readonly OnBoardAnalysis analysis;
    private readonly Card card;
    private readonly Uplink? uplink;
    private readonly Dictionary<SdsFile, long> lengths;
    private bool isFinished;

    /// <exception cref="BadInputException">The station code or the data folder cannot be used.</exception>
    public RecordingNode(NodeSettings settings, ISampleSource source, HttpClient http, TimeProvider time, ILogger log)
    {
        (this.settings, this.source, this.time, this.log) = (settings, source, time, log);
        SdsFile.RequireStation(settings.Station);
        folderLock = DataFolder.Lock(settings.DataFolder);
        try
        {
            Events = new EventLog(settings, settings.Disk, Now, log);
            store = new NodeStore(settings.DataFolder, settings.Disk, time, damage => Events.Add("repair", damage));
            Events.PublishTo(store);
            schedule = new ScheduleKeeper(store, Events, source is Acquisition ? () => source.Health?.GpsUtc : null);
            Recorder = new Recorder(settings.ArchiveFolder, settings.Disk, schedule, Events);
        }
        catch
        {
            store?.Dispose();
            folderLock.Dispose();
            throw;
        }

        lengths = ArchiveFile
            .In(settings.ArchiveFolder)
            .ToDictionary(file => file, file => ArchiveFile.WholeLength(file.PathIn(settings.ArchiveFolder)));
        analysis = new OnBoardAnalysis(settings.ArchiveFolder, store, schedule.UtcOffsetAt);
        card = new Card(settings, settings.Disk, store, Events, time);
        uplink = settings.Gateway is null
            ? null
            : new Uplink(
                new GatewayClient(http, settings.Gateway, settings.Station),
                store,
                settings.ArchiveFolder,
                time);
        var last = Events.Earlier.LastOrDefault(entry => entry.Kind is "start" or "stop");
        Events.Add(
            "start",
            $"version {Version} started" + (last is { Kind: "start" } ? $" after {Recorder.WhyStopped}" : ""));
        Health = Describe();
    }

    public static string Version { get; } = typeof(RecordingNode).Assembly.GetName().Version!.ToString(3);

    public Recorder Recorder { get; }

    public EventLog Events { get; }

    /// <summary>As of the last round. Any thread may read it.</summary>
    public NodeHealth Health { get; private set; }

    /// <summary>Why the last round of sync failed; null if it did not.</summary>
    public string? SyncTrouble { get; private set; }

    /// <summary>The timestamp at which the recorder last reached the disk, for a watchdog.</summary>
    public long LastCommit { get; private set; }

    /// <summary>For the event log; set it before stopping the node.</summary>
    public string StopReason { get; set; } = "the node was stopped";

    /// <summary>Samples on the disk since the node started, over all channels.</summary>
    public long SamplesRecorded => Recorder.Committed.Samples;

    /// <summary>
    /// Records until the source ends, then goes on until the gateway has everything. When stopped, it first puts on
    /// the disk whatever the source already holds.
    /// </summary>
    public async Task RunAsync(CancellationToken stop)
    {
        Tend(isFinal: false);
        var recording = RecordAsync(stop);
        try
        {
            while (!recording.IsCompleted)
            {
                Tend(isFinal: false);
                if (await SyncAsync(stop) != Round.MoreToSend)
                {
                    await Task.WhenAny(recording, Task.Delay(settings.SyncInterval, time, stop));
                }

                stop.ThrowIfCancellationRequested();
            }

            await recording;
            Finish();
            while (await SyncAsync(stop) is var round and not Round.AllSent)
            {
                await Task.Delay(round == Round.Failed ? settings.SyncInterval : TimeSpan.Zero, time, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            await recording;
            Finish();
        }

        Guard("the database", store.Write);
    }

    /// <summary>Analyses what is new, and looks after the card and the database.</summary>
    public void Tend(bool isFinal)
    {
        var committed = Recorder.Committed;
        foreach (var (file, range) in committed.Files)
        {
            lengths[file] = range.To;
        }

        Guard("the analysis", () => analysis.Update(committed, isFinal));
        Guard("making room", () => card.Tend(lengths, committed.InUse));
        committed.Files.Keys.Where(file => !lengths.ContainsKey(file)).ToList().ForEach(Recorder.Forget);
        Recorder.IsFull = card.Health.IsFull;
        Guard("the database", store.Tick);
        Health = Describe();
    }

    /// <summary>One round with the gateway. A failure is logged, and never thrown.</summary>
    public async Task<Round> SyncAsync(CancellationToken stop)
    {
        if (uplink is null)
        {
            return Round.AllSent;
        }

        try
        {
            schedule.Obey(await uplink.SendHealthAsync(Health = Describe(), stop));
            var isAllSent = await uplink.PushAsync(lengths, stop);
            if (isAllSent && Health.BacklogBytes > 0)
            {
                await uplink.SendHealthAsync(Health = Describe(), stop);
            }

            if (SyncTrouble is not null)
            {
                log.SyncResumed(settings.Station, settings.Gateway);
                SyncTrouble = null;
            }

            return isAllSent ? Round.AllSent : Round.MoreToSend;
        }
        catch (Exception error) when (!(error is OperationCanceledException && stop.IsCancellationRequested))
        {
            if (error.Message != SyncTrouble)
            {
                log.SyncFailed(settings.Station, settings.Gateway, SyncTrouble = error.Message);
            }

            return Round.Failed;
        }
    }

    /// <summary>
    /// Once the source has ended: the last analysis, and the event that says that the stop was in order.
    /// </summary>
    public void Finish()
    {
        if (!isFinished)
        {
            isFinished = true;
            Tend(isFinal: true);
            Events.Add("stop", StopReason);
            Guard("the database", store.Write);
        }
    }

    public void Dispose()
    {
        using (folderLock)
        using (store)
        {
            Recorder.Dispose();
        }
    }

    private UtcTime Now() => source.Health?.GpsUtc ?? UtcTime.From(time.GetUtcNow());

    private NodeHealth Describe() =>
        new(
            Version,
            Recorder.Committed.Samples,
            uplink?.BacklogBytes(lengths) ?? 0,
            Recorder.Committed.LastSample,
            source.Health,
            card.Health,
            schedule.Status);

    private async Task RecordAsync(CancellationToken stop)
    {
        var running = Task.Factory.StartNew(
            () => source.Run(Recorder, stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        for (var hasEnded = false; !hasEnded;)
        {
            LastCommit = time.GetTimestamp();
            hasEnded =
                await Task.WhenAny(running, Task.Delay(settings.CommitInterval, time, CancellationToken.None))
                == running;
            Recorder.Commit();
        }

        await running;
    }

    private void Guard(string task, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            log.BackgroundFailed(error, settings.Station, task);
        }
    }
}
