using System.Diagnostics.CodeAnalysis;
using Groundhum.Node.Hardware;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Timing;

/// <summary>A reading of a true second, and its error against true UTC.</summary>
internal readonly record struct Checked(double Seconds, ClockReading Reading, double ErrorSeconds);

/// <summary>A clock fed from an emulated receiver as the capture loop feeds it, and read as it settles.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The emulated parts hold nothing but memory.")]
internal sealed class GpsRig
{
    private const double PollSeconds = 0.02;

    private readonly GpsReceiver receiver;
    private readonly EdgeLine line;
    private readonly byte[] buffer = new byte[4096];
    private MonotonicTime emptyAt;
    private double askAt;
    private long polls;

    public GpsRig(
        GpsReceiverSettings settings,
        string origin = "2026-03-10T02:00:00.3Z",
        Crystal? crystal = null,
        GpsClockSettings? clock = null)
    {
        Time = new VirtualTime(UtcTime.Parse(origin), crystal ?? new Crystal(50, 0.1));
        Clock = new GpsClock(clock ?? new GpsClockSettings());
        receiver = new GpsReceiver(Time, settings);
        line = new EdgeLine(Time, receiver, EdgeKind.Rising, new Latency(), settings.Seed);
        emptyAt = Time.Now;
    }

    public VirtualTime Time { get; }

    public GpsClock Clock { get; }

    public bool Forgets { get; init; } = true;

    public double StepSeconds { get; init; } = 0.25;

    public List<Checked> Settled { get; } = [];

    public double SettledSeconds => Settled.Count * StepSeconds;

    public GpsRig RunTo(double seconds)
    {
        while (Time.Seconds < seconds)
        {
            Poll(PollSeconds);
        }

        return this;
    }

    public void Poll(double afterSeconds)
    {
        Time.Wait(afterSeconds);
        if (polls++ % 2 == 0)
        {
            FeedPulses();
        }

        var before = Time.Now;
        while (receiver.Read(buffer) is var count and > 0)
        {
            Clock.AddSerial(buffer.AsSpan(0, count), emptyAt, Time.Now);
        }

        emptyAt = before;
        FeedPulses();
        Clock.Advance(Time.Now);
        if (Time.Seconds >= askAt)
        {
            receiver.Write(GpsClock.LeapCountPoll);
            askAt = Time.Seconds + 10;
            Clock.Forget(Forgets ? Time.ToMonotonic(SettledSeconds) : default);
        }

        while (Time.ToMonotonic(SettledSeconds) <= Clock.SettledUntil)
        {
            Settled.Add(Read(SettledSeconds));
        }
    }

    public Checked Read(double seconds)
    {
        var reading = Clock.Read(Time.ToMonotonic(seconds))!.Value;

        // At the very start of a leap second, a reading that is microseconds early is still on the other side of it.
        var error = reading.Utc.SecondsSince(receiver.TrueUtc(seconds));
        var continuousError = reading.Continuous.SecondsSince(Time.Origin.AddSeconds(seconds));
        var isAtLeap = receiver.TrueUtc(seconds + 1e-3) < receiver.TrueUtc(seconds - 1e-3);
        return new Checked(seconds, reading, isAtLeap ? continuousError : error);
    }

    /// <summary>All up to a true second has settled, sure and within its uncertainty. Gives the worst error.</summary>
    public double AssertSound(double untilSeconds)
    {
        Assert.True(SettledSeconds >= untilSeconds, $"settled to {SettledSeconds} s: {Clock.Status.Problem}");
        foreach (var one in Settled)
        {
            if (!one.Reading.IsSecondSure || Math.Abs(one.ErrorSeconds) > one.Reading.UncertaintySeconds)
            {
                Assert.Fail(one.ToString());
            }
        }

        return Settled.Max(one => Math.Abs(one.ErrorSeconds));
    }

    private void FeedPulses()
    {
        while (line.TryRead(0, out var edge))
        {
            Clock.AddPulse(edge);
        }
    }
}
