using Groundhum.Formats.Sds;
using Groundhum.Node;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Gps;
using Microsoft.Extensions.Logging;

namespace Groundhum.Simulator.Faults;

/// <summary>
/// One boot of a reference node on emulated chips, taken through its steps a second at a time on one thread, so that a
/// seed replays it.
/// </summary>
public sealed class SteppedNode : IDisposable
{
    private readonly SteppedTime time = new();
    private readonly MemoryStream pipe = new();
    private readonly CaptureLoop capture;
    private readonly Acquisition acquisition;
    private readonly HttpClient http;
    private readonly NodeSettings settings;
    private int seconds;

    /// <param name="countsAt">The signal on each input, at a number of seconds since the boot.</param>
    public SteppedNode(
        NodeSettings settings,
        UtcTime boot,
        Func<int, double, double> countsAt,
        int seed,
        GpsReceiverSettings receiver,
        Func<HttpMessageHandler, HttpMessageHandler>? link,
        ILogger log)
    {
        this.settings = settings;
        var digitizer = new Ads131M04Settings();
        var volts = digitizer.Format.UnitsPerCount;
        var input = new AnalogSignal(3, (channel, at) => volts * countsAt(channel, at));
        Hardware = new EmulatedNode(digitizer, input, boot, seed, new EmulatedParts(Receiver: receiver));
        capture = new CaptureLoop(Hardware.Board, Hardware.Settings, Guid.NewGuid(), pipe);
        var channels = "ZNE".Select(axis => new ChannelId("XX", settings.Station, "", $"EH{axis}"))
            .Select(id => new ChannelPlan(id, false, SensorChannel.Of(id, 0, 0, null)));
        var plan = RecordingPlan.For(digitizer.Format, 100, [.. channels], new GpsClockSettings());
        acquisition = new Acquisition(digitizer.Format, plan, _ => [], time);
        http = NodeLink.Open(settings, new LinkSettings(), link);
        Node = new RecordingNode(settings, acquisition, http, time, log);
    }

    public EmulatedNode Hardware { get; }

    public RecordingNode Node { get; }

    /// <summary>A second of recording, and whatever else is due.</summary>
    /// <exception cref="IOException">The disk's power was cut.</exception>
    public async Task StepAsync()
    {
        if (seconds == 0)
        {
            Acquisition.Begin(Node.Recorder);
        }

        time.Seconds = ++seconds;
        while (Hardware.Board.Time.Seconds < seconds)
        {
            capture.Step();
        }

        Pass();
        if (seconds % (int)settings.CommitInterval.TotalSeconds == 0)
        {
            Node.Recorder.Commit();
        }

        if (seconds % (int)settings.SyncInterval.TotalSeconds == 0)
        {
            Node.Tend(isFinal: false);
            await Node.SyncAsync(CancellationToken.None);
        }
    }

    /// <summary>Stops recording in order; sync can go on.</summary>
    public void Stop()
    {
        capture.Flush();
        Pass();
        acquisition.End();
        Node.Finish();
    }

    public void Dispose()
    {
        using (http)
        using (capture)
        using (acquisition)
        {
            Node.Dispose();
        }
    }

    private void Pass()
    {
        pipe.Position = 0;
        acquisition.Feed(pipe, Node.Recorder);
        pipe.SetLength(0);
    }
}
