using System.Runtime.InteropServices;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>The time of a stretch's middle, and what it is worth.</summary>
/// <param name="PeriodSeconds">Between its conversions, in true seconds.</param>
internal readonly record struct TimedStretch(Stretch Stretch, ClockReading Middle, double PeriodSeconds);

/// <summary>
/// Carries one channel onto the UTC grid, so that sample k of every node is the same instant. Time runs straight from
/// the middle of one stretch to that of the next. Nothing is given within the filter's reach of a missing conversion.
/// </summary>
internal sealed class GridResampler(
    SpoolHeader spool,
    ChannelPlan channel,
    Func<double, ResamplingKernel> kernelFor,
    Action<SampleBlock> sink)
{
    // 7° at 20 Hz. A time that is less sure than this cannot be used to compare stations.
    private const double DoubtfulSeconds = 1e-3;

    private readonly List<double> samples = [];
    private readonly List<int> counts = [];
    private readonly Queue<Knot> knots = new();
    private readonly RecordingPlan plan = spool.Plan;
    private GapCause cause;
    private ResamplingKernel? kernel;
    private Knot from;
    private Knot latest;
    private long dropped;
    private UtcTime? midnight;
    private long next;

    private long Received => dropped + samples.Count;

    public void Add(in TimedStretch timed, ReadOnlySpan<float> values)
    {
        var (stretch, reading, period) = timed;
        var uncertainty = reading.UncertaintySeconds + stretch.UncertaintySeconds;
        var quality = new SampleQuality(
            reading.IsSecondSure ? SampleQuality.Grade(uncertainty) : 0,
            IsClockLocked: reading is { Basis: TimeBasis.Locked, IsSecondSure: true },
            IsTimeDoubtful: !reading.IsSecondSure || uncertainty > DoubtfulSeconds,
            stretch.IsClipped);
        var knot = new Knot(
            Received + (stretch.Count - 1) / 2.0,
            reading.Continuous,
            period,
            reading.LeapSeconds,
            quality);
        if (kernel is null || !stretch.FollowsOn)
        {
            Break();
            cause |= stretch.Cause;
            knot = knot with { Index = (stretch.Count - 1) / 2.0 };
            kernel = kernelFor(1 / (period * plan.RateHz));
            Restart(knot, kernel.Reach - 1);
        }
        else if (Math.Abs(knot.Time.SecondsSince(latest.TimeAt(knot.Index))) > DoubtfulSeconds)
        {
            // The time has stepped, as when a fix comes after samples were given up on. Each side keeps its own.
            knots.Enqueue(latest.MovedTo(Received));
            knots.Enqueue(knot.MovedTo(Received));
        }

        knots.Enqueue(latest = knot);
        foreach (var value in values)
        {
            samples.Add(channel.IsReversed ? -value : value);
        }

        Advance();
    }

    /// <summary>Gives all that the samples so far allow, because no more follow on.</summary>
    public void Break()
    {
        if (kernel is not null)
        {
            knots.Enqueue(latest.MovedTo(Received));
            Advance();
        }

        samples.Clear();
        knots.Clear();
        (kernel, dropped) = (null, 0);
    }

    private UtcTime TimeOf(long sample) => midnight!.Value.AddSeconds(sample / plan.RateHz);

    private void Restart(Knot knot, double index)
    {
        from = knot.MovedTo(index);
        midnight ??= UtcTime.StartOf(from.Time.Date);
        next = (long)Math.Ceiling(from.Time.SecondsSince(midnight.Value) * plan.RateHz);
    }

    private void Advance()
    {
        var end = Received - kernel!.Reach;
        while (knots.TryPeek(out var to))
        {
            if (to.Index == from.Index)
            {
                Restart(to, to.Index);
                cause |= GapCause.TimeStepped;
            }
            else if (to.Index > from.Index)
            {
                if (!Fill(to, end))
                {
                    break;
                }

                from = to;
            }

            knots.Dequeue();
        }

        var unneeded = (int)Math.Clamp((long)from.Index - kernel.Reach - dropped, 0, samples.Count);
        samples.RemoveRange(0, unneeded);
        dropped += unneeded;
    }

    // Returns whether it got as far as the knot.
    private bool Fill(Knot to, long end)
    {
        var seconds = to.Time.SecondsSince(from.Time);
        var samplesPerSecond = (to.Index - from.Index) / seconds;
        var (first, lead) = (next, TimeOf(next).SecondsSince(from.Time));
        var held = CollectionsMarshal.AsSpan(samples);
        for (; lead + (next - first) / plan.RateHz is var offset && offset < seconds; next++)
        {
            var position = Math.Max(from.Index, from.Index + offset * samplesPerSecond);
            if (position >= end)
            {
                Pass(first, to);
                return false;
            }

            counts.Add((int)Math.Round(kernel!.At(held, position - dropped)));
        }

        Pass(first, to);
        return true;
    }

    // The samples of a leap second are given the times of the second before it, and flagged.
    private void Pass(long first, Knot to)
    {
        var quality = from.Quality.Worst(to.Quality);
        var before = counts.Count;
        if (to.Leaps != from.Leaps)
        {
            var leap = UtcTime.StartOf(from.Time.AddSeconds(-from.Leaps).Date.AddDays(1)).AddSeconds(from.Leaps);
            before = (int)
                Math.Clamp(Math.Ceiling(leap.SecondsSince(TimeOf(first)) * plan.RateHz - 1e-6), 0, counts.Count);
        }

        Give(TimeOf(first).AddSeconds(-from.Leaps), 0, before, quality);
        Give(TimeOf(first + before).AddSeconds(-to.Leaps), before, counts.Count, quality with { HasLeapSecond = true });
        counts.Clear();
    }

    private void Give(UtcTime start, int from, int to, SampleQuality quality)
    {
        if (to > from)
        {
            int[] given = [.. CollectionsMarshal.AsSpan(counts)[from..to]];
            sink(
                new SampleBlock(channel.Id, start, plan.RateHz, given, quality)
                {
                    GapCause = cause == GapCause.None ? null : cause.InWords(spool),
                });
            cause = GapCause.None;
        }
    }

    private readonly record struct Knot(
        double Index,
        UtcTime Time,
        double PeriodSeconds,
        int Leaps,
        SampleQuality Quality)
    {
        public UtcTime TimeAt(double index) => Time.AddSeconds((index - Index) * PeriodSeconds);

        public Knot MovedTo(double index) => this with { Index = index, Time = TimeAt(index) };
    }
}
