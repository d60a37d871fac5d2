using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Groundhum.Formats.Sds;
using Groundhum.Node.Capture;
using Groundhum.Node.Hardware;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>Takes stretches from the spool once their time is settled, and records them on the UTC grid.</summary>
internal sealed class SampleTimer
{
    // Longer than a stretch takes to be gathered.
    private const double IdleSeconds = 10;

    private readonly Spool spool;
    private readonly Recorder recorder;
    private readonly RecordingPlan plan;
    private readonly GridResampler[] resamplers;
    private readonly float[] waitingSamples = new float[1 << 14];
    private (double Ratio, ResamplingKernel Kernel)? kernel;
    private Stretch? waiting;
    private UtcTime? described;
    private SpoolMark? recovered;
    private Dictionary<ChannelId, UtcSpan[]> lacking = [];

    public SampleTimer(Spool spool, Recorder recorder)
    {
        (this.spool, this.recorder, plan) = (spool, recorder, spool.Header.Plan);
        Clock = new GpsClock(plan.Gps ?? new GpsClockSettings());
        resamplers =
        [
            .. plan.Channels.Select(channel => new GridResampler(spool.Header, channel, KernelFor, block =>
                Record(channel, block))),
        ];
    }

    public GpsClock Clock { get; }

    /// <summary>The stretches up to here have been recorded, but for the filter's reach.</summary>
    public SpoolMark Progress { get; private set; }

    public double? UncertaintySeconds { get; private set; }

    public MonotonicTime? WaitingSince => waiting?.Start;

    /// <summary>Finishes what a run that did not stop in order has left in a spool.</summary>
    public static void Recover(Spool spool, Recorder recorder)
    {
        var timer = new SampleTimer(spool, recorder);
        while (spool.TryRead(out var kind, out var payload))
        {
            timer.Hear(kind, payload);
            timer.recovered = kind == Message.Mark ? MemoryMarshal.Read<SpoolMark>(payload) : timer.recovered;
        }

        // The archive may be ahead of the mark, and a power cut may have left holes in that part.
        timer.lacking = ArchiveTail.Lacking(recorder.ArchiveFolder);
        spool.Rewind();
        timer.Finish();
    }

    /// <summary>Gives the clock a message, if it is one for it.</summary>
    public void Hear(Message kind, ReadOnlySpan<byte> payload)
    {
        switch (kind)
        {
            case Message.Pulse:
                Clock.AddPulse(MemoryMarshal.Read<Edge>(payload));
                break;
            case Message.Serial:
                var arrival = MemoryMarshal.Read<Arrival>(payload);
                Clock.AddSerial(payload[Unsafe.SizeOf<Arrival>()..], arrival.NotBefore, arrival.NotAfter);
                break;
            case Message.Tick:
                Clock.Advance(MemoryMarshal.Read<Tick>(payload).Now);
                break;
        }
    }

    /// <summary>Records the stretches that are settled or have waited too long, up to a number of them.</summary>
    public void Drain(MonotonicTime now, int most)
    {
        var givenUp = now.AddSeconds(plan.Gps is null ? 0 : -plan.LongestWaitSeconds);
        var due = givenUp > Clock.SettledUntil ? givenUp : Clock.SettledUntil;
        while (most-- > 0 && (waiting ??= NextStretch()) is { } next && next.End <= due)
        {
            Take(next);
        }

        // With no samples coming, as between scheduled times, the spool and the clock still move on.
        if (waiting is null && most > 0 && due.AddSeconds(-IdleSeconds) is var idle && idle > Progress.ArchivedUntil)
        {
            Array.ForEach(resamplers, resampler => resampler.Break());
            var reading = Read(idle);
            Progress = new SpoolMark(idle, reading.Utc, reading.IsSecondSure);
        }

        Clock.Forget(Progress.ArchivedUntil.AddSeconds(-60));
    }

    /// <summary>Records all that is left, with the best time that there is.</summary>
    public void Finish()
    {
        while ((waiting ??= NextStretch()) is { } next)
        {
            Take(next);
        }

        Array.ForEach(resamplers, resampler => resampler.Break());
        recorder.Commit();
        spool.Delete();
    }

    private Stretch? NextStretch()
    {
        while (spool.TryRead(out var kind, out var payload))
        {
            if (kind == Message.Stretch)
            {
                MemoryMarshal.Cast<byte, float>(payload[Unsafe.SizeOf<Stretch>()..]).CopyTo(waitingSamples);
                return MemoryMarshal.Read<Stretch>(payload);
            }
        }

        return null;
    }

    private void Take(Stretch stretch)
    {
        waiting = null;

        // Enough before the mark is taken again to fill the filter; what the archive has is dropped afterwards.
        if (stretch.End < recovered?.ArchivedUntil.AddSeconds(-5 - 50 / plan.RateHz))
        {
            return;
        }

        var middle = Read(stretch.Middle);
        var rate = Read(stretch.Middle.AddSeconds(0.25)).Continuous.SecondsSince(middle.Continuous) / 0.25;

        // A step of the clock between those two readings is no rate.
        var period = stretch.PeriodSeconds * (Math.Abs(rate - 1) < 1e-3 ? rate : 1);
        resamplers[stretch.Channel]
            .Add(new TimedStretch(stretch, middle, period), waitingSamples.AsSpan(0, stretch.Count));
        Progress = new SpoolMark(stretch.Middle, middle.Utc, middle.IsSecondSure);
        UncertaintySeconds = middle.IsSecondSure ? middle.UncertaintySeconds + stretch.UncertaintySeconds : null;
    }

    private ClockReading Read(MonotonicTime time)
    {
        if (Clock.Read(time) is not { } reading)
        {
            return new ClockReading(
                new UtcTime(time.Nanoseconds + spool.Header.WallOffset),
                0,
                1,
                TimeBasis.Sentences,
                false);
        }

        // A clock that was started again from the spool's last pages has not listened long enough to be sure of the
        // second. It is, if it agrees with the clock that had.
        return
            !reading.IsSecondSure
            && recovered is { IsSure: true } mark
            && Math.Abs(reading.Utc.SecondsSince(mark.Utc) - time.SecondsSince(mark.ArchivedUntil)) < 0.3
            ? reading with
            {
                IsSecondSure = true,
            }
            : reading;
    }

    private ResamplingKernel KernelFor(double ratio)
    {
        if (kernel is not { } made || Math.Abs(made.Ratio / ratio - 1) > 1e-3)
        {
            kernel = made = (ratio, new ResamplingKernel(ratio, plan.DroopAt));
        }

        return made.Kernel;
    }

    private void Record(ChannelPlan channel, SampleBlock block)
    {
        foreach (
            var span in UtcSpan.Shared(
                channel.During ?? [UtcSpan.Always],
                lacking.GetValueOrDefault(block.Id, [UtcSpan.Always])))
        {
            if (block.Within(span) is not { } part)
            {
                continue;
            }

            // The entry must come before every channel's first sample, also after the time has stepped back.
            if (!(described <= part.Start))
            {
                described = part.Start.AddSeconds(-0.25);
                recorder.Describe(
                    new SensorEpoch(
                        SensorLog.FormatVersion,
                        block.Id.Station,
                        described.Value,
                        plan.Chip,
                        [.. plan.Channels.Select(each => each.Sensor)]));
            }

            recorder.Write(part);
        }
    }
}
