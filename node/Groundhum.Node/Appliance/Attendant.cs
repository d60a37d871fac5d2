using Groundhum.Node.Hardware;
using Groundhum.Node.Recording;
using Groundhum.Storage;

namespace Groundhum.Node.Appliance;

/// <summary>Runs a node that nobody watches: it answers to systemd, minds the battery and blinks the LED.</summary>
public sealed class Attendant(RecordingNode node, ISampleSource source, ServiceNotifier service, TimeProvider time)
{
    // Several commits, which a slow card can hold up for some seconds each.
    private static readonly TimeSpan Stalled = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(1);

    private BatteryWatch? battery;
    private long? batteryRead;
    private long petted;
    private string? status;
    private string? failure;

    public BatteryLimits? BatteryLimits { get; init; }

    public Func<IOutputPin>? OpenLed { get; init; }

    public bool HasGps { get; init; }

    public NodeState State { get; private set; } = NodeState.WaitingForGps;

    /// <summary>Whether the node has been stopped for its battery.</summary>
    public bool IsBatteryFlat { get; private set; }

    /// <summary>Runs the node until it ends, is stopped, or its battery is flat.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var told = stopping.Token.Register(service.Stopping);
        var running = Task.Run(() => node.RunAsync(stopping.Token), CancellationToken.None);
        var blinking = BlinkAsync(running);
        using var timer = TimerFor(running, LookInterval);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            Look();
            if (IsBatteryFlat)
            {
                await stopping.CancelAsync();
            }
        }

        await blinking;
        await running;
    }

    /// <summary>One step of <see cref="RunAsync"/>. No fault in it can stop the recording.</summary>
    public void Look()
    {
        // The recorder alone earns the sign of life: a lost gateway is no reason to start the node again.
        if (node.LastCommit is var commit && commit != petted)
        {
            if (petted == 0)
            {
                service.Ready();
            }

            service.Alive();
            petted = commit;
        }

        try
        {
            var parts = source.Health;
            MindBattery(parts?.BatteryV);
            var fault = node.Recorder.IsFull ? "the card is full"
                : petted != 0 && time.GetElapsedTime(petted) > Stalled ? "nothing reaches the card"
                : null;
            var isIdle = parts?.GpsUtc is { } now && node.Recorder.IsIdleAt(now);
            (State, var words) = NodeStates.Judge(parts, HasGps, isIdle, fault);
            words = IsBatteryFlat ? node.StopReason : words + (battery?.IsLow == true ? "; the battery is low" : "");
            if (words != status && words.Length > 0)
            {
                service.Status(status = words);
            }
        }
        catch (Exception error)
        {
            State = NodeState.Fault;
            if (error.Message != failure)
            {
                node.Events.Add("part", $"The node cannot tell its own state: {failure = error.Message}");
            }
        }
    }

    // The timer ends with the node, so that an exit does not wait for the next tick.
    private PeriodicTimer TimerFor(Task running, TimeSpan period)
    {
        var timer = new PeriodicTimer(period, time);
        _ = running.ContinueWith(_ => timer.Dispose(), TaskScheduler.Default);
        return timer;
    }

    private void MindBattery(double? volts)
    {
        if (BatteryLimits is null || IsBatteryFlat
            || (batteryRead is { } last && time.GetElapsedTime(last) < BatteryWatch.Interval))
        {
            return;
        }

        batteryRead = time.GetTimestamp();
        battery ??= new BatteryWatch(BatteryLimits, message => node.Events.Add("battery", message));
        if (battery.See(volts) is { } reason)
        {
            (node.StopReason, IsBatteryFlat) = (reason, true);
        }
    }

    // Apart from the looks, which can wait for a chip or the card and would break the rhythm.
    private async Task BlinkAsync(Task running)
    {
        if (OpenLed is null)
        {
            return;
        }

        using var light = new StatusLight(OpenLed, message => node.Events.Add("part", message));
        using var timer = TimerFor(running, StatusLight.Beat);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            light.Step(State);
        }
    }
}
