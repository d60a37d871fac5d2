using Groundhum.Formats.Sds;
using Groundhum.Node.Analysis;
using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Node.Sync;
using Groundhum.Seismology;
using Microsoft.Extensions.Logging;

namespace Groundhum.Node;

/// <summary>
/// A whole node: it records, analyses and syncs. Recording waits for nothing but the disk; no fault of the link, the
/// gateway or the analysis can stop it.
/// </summary>
public sealed class RecordingNode : IDisposable
{
    private readonly NodeSettings settings;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly FileStream folderLock;
    private readonly NodeStore store;
    private readonly Recorder recorder;
    private readonly OnBoardAnalysis analysis;
    private readonly Uplink? uplink;
    private string? syncTrouble;

    /// <exception cref="BadInputException">The station code or the data folder cannot be used.</exception>
    public RecordingNode(NodeSettings settings, HttpClient http, TimeProvider time, ILogger log)
    {
        (this.settings, this.time, this.log) = (settings, time, log);
        SdsFile.RequireStation(settings.Station);
        folderLock = DataFolder.Lock(settings.DataFolder);
        try
        {
            store = NodeStore.Open(settings.DataFolder, log);
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }

        recorder = new Recorder(settings.ArchiveFolder);
        analysis = new OnBoardAnalysis(settings.ArchiveFolder);
        uplink = settings.Gateway is null
            ? null
            : new Uplink(new GatewayClient(http, settings.Gateway, settings.Station), store, settings.ArchiveFolder);
    }

    public static string Version { get; } = typeof(RecordingNode).Assembly.GetName().Version!.ToString(3);

    /// <summary>Samples on the disk since the node started, over all channels.</summary>
    public long SamplesRecorded => recorder.Committed.Samples;

    /// <summary>
    /// Records until the source ends, then goes on until the gateway has everything. When stopped, it first puts on
    /// the disk whatever the source already holds.
    /// </summary>
    public async Task RunAsync(ISampleSource source, CancellationToken stop)
    {
        var recording = RecordAsync(source, stop);
        try
        {
            while (!recording.IsCompleted)
            {
                if (await AnalyseAndSyncAsync(source, isFinal: false, stop) != Round.MoreToSend)
                {
                    await Task.WhenAny(recording, Task.Delay(settings.SyncInterval, time, stop));
                }

                stop.ThrowIfCancellationRequested();
            }

            await recording;
            while (await AnalyseAndSyncAsync(source, isFinal: true, stop) is var round and not Round.AllSent)
            {
                await Task.Delay(round == Round.Failed ? settings.SyncInterval : TimeSpan.Zero, time, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            await recording;
            Analyse(isFinal: true);
        }
    }

    public void Dispose()
    {
        using (folderLock)
        using (store)
        {
            recorder.Dispose();
        }
    }

    private async Task RecordAsync(ISampleSource source, CancellationToken stop)
    {
        var running = Task.Factory.StartNew(
            () => source.Run(recorder, stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            while (
                await Task.WhenAny(running, Task.Delay(settings.CommitInterval, time, CancellationToken.None))
                != running)
            {
                recorder.Commit();
            }

            await running;
        }
        finally
        {
            recorder.Commit();
        }
    }

    private async Task<Round> AnalyseAndSyncAsync(ISampleSource source, bool isFinal, CancellationToken stop)
    {
        Analyse(isFinal);
        try
        {
            var isAllSent = uplink is null || await uplink.PushAsync(recorder.Committed, source.Health, stop);
            if (syncTrouble is not null)
            {
                log.SyncResumed(settings.Station, settings.Gateway);
                syncTrouble = null;
            }

            return isAllSent ? Round.AllSent : Round.MoreToSend;
        }
        catch (Exception error) when (!(error is OperationCanceledException && stop.IsCancellationRequested))
        {
            if (error.Message != syncTrouble)
            {
                log.SyncFailed(settings.Station, settings.Gateway, syncTrouble = error.Message);
            }

            return Round.Failed;
        }
    }

    private void Analyse(bool isFinal)
    {
        try
        {
            if (analysis.Update(recorder.Committed, isFinal) is { } summary)
            {
                store.Save(summary, isSent: false);
            }
        }
        catch (Exception error)
        {
            log.BackgroundFailed(error, settings.Station, "the analysis");
        }
    }

    private enum Round
    {
        AllSent,
        MoreToSend,
        Failed,
    }
}
