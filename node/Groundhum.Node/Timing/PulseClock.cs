using System.Runtime.InteropServices;
using Groundhum.Node.Hardware;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Timing;

/// <summary>Joins pulses that came with a fix into trains, has them named, and reads time from knots.</summary>
internal sealed class PulseClock(GpsClockSettings settings, FixWatch fix, EpochLog epochs, PulseTally tally)
{
    // The crystal counts the seconds of an outage while it cannot be further off than this; then only sentences can.
    private const double CountableErrorSeconds = 0.25;

    // With an error of this much, the second itself is in doubt.
    private const double HalfSecond = 0.5;

    private readonly BeatFinder finder = new(tally);
    private readonly LeapTable leaps = new();
    private readonly List<Knot> knots = [];
    private readonly List<Knot> preview = [];
    private PulseTrain? train;

    public MonotonicTime SettledUntil { get; private set; }

    public bool HasBeat => train is not null;

    public Knot? Latest => Preview() is [.., var last] ? last : knots is [.., var final] ? final : null;

    public void Add(MonotonicTime time)
    {
        EndTrainBefore(time);
        preview.Clear();
        if (train is not null)
        {
            Extend(train, time);
        }
        else if (finder.Add(time) is { } beat)
        {
            train = Begin(beat[0]);
            Name(train);
            foreach (var later in beat[1..])
            {
                Extend(train, later);
            }
        }

        Settle();
    }

    /// <summary>Ends the train if it has had no pulse for too long, given that none is to come before a time.</summary>
    public void EndTrainBefore(MonotonicTime time)
    {
        if (train is not null && time.SecondsSince(train.Last.Time) > PulseTrain.LongestGapSeconds + HalfSecond)
        {
            train.End(knots);
            train = null;
            preview.Clear();
            Settle();
        }
    }

    public void Forget(MonotonicTime before)
    {
        var last = CountBefore(knots, before) - 1;
        if (last <= 0)
        {
            return;
        }

        // Until the latest pulses have a name, time is held over from the last knot that has one.
        var named = knots.FindLastIndex(last, knot => knot.Count.IsNamed);
        knots.RemoveRange(named + 1, Math.Max(0, last - named - 1));
        knots.RemoveRange(0, Math.Max(0, named));
    }

    public ClockReading? Read(MonotonicTime time)
    {
        var (before, after) = Around(time);
        if ((before ?? after) is not { } from)
        {
            return null;
        }

        var estimate = before is { } a && after is { } b
            ? ClockCurve.Between(a, b, time, settings)
            : ClockCurve.Beyond(from, time, settings);
        var continuous = new UtcTime(from.Second * UtcTime.NanosecondsPerSecond).AddSeconds(estimate.Seconds);
        var second = continuous.Nanoseconds / UtcTime.NanosecondsPerSecond;

        // Between two counts, a whole second that either lacks is spread over all of the outage.
        var isSure = after is { } to && to.Count != from.Count
            ? from.Count.IsSureAt(from.Second) && to.Count.IsSureAt(from.Second) && to.Count.IsSureAt(to.Second)
            : from.Count.IsSureAt(second);
        return new ClockReading(
            continuous,
            leaps.CountAt(second),
            estimate.UncertaintySeconds,
            estimate.Basis,
            isSure && estimate.UncertaintySeconds < HalfSecond);
    }

    private static int CountBefore(List<Knot> list, MonotonicTime time)
    {
        var sorted = CollectionsMarshal.AsSpan(list);
        var (low, high) = (0, sorted.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = sorted[middle].Time < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private (Knot? Before, Knot? After) Around(MonotonicTime time)
    {
        var at = CountBefore(knots, time);
        Knot? before = at > 0 ? knots[at - 1] : null;
        Knot? after = at < knots.Count ? knots[at] : null;
        if (after is null)
        {
            at = CountBefore(Preview(), time);
            before = at > 0 ? preview[at - 1] : before;
            after = at < preview.Count ? preview[at] : null;
        }

        // Only the latest count can still be without a name.
        if (before is { Count.IsNamed: false })
        {
            at = knots.FindLastIndex(knot => knot.Count.IsNamed);
            before = at >= 0 ? knots[at] : null;
        }

        return (before, after is { Count.IsNamed: true } ? after : null);
    }

    private List<Knot> Preview()
    {
        if (preview.Count == 0)
        {
            train?.Preview(preview);
        }

        return preview;
    }

    private PulseTrain Begin(MonotonicTime time)
    {
        if (knots is [.., var last])
        {
            var span = time.SecondsSince(last.Time);
            var seconds = span * (1 + last.Gain);
            var error = 2 * BeatFinder.ToleranceSeconds + span * (last.RateUncertainty + settings.MostWander);
            if (error < CountableErrorSeconds && Math.Abs(seconds - Math.Round(seconds)) <= error)
            {
                var first = new Pulse(time, last.Tick + (long)Math.Round(seconds));
                return new PulseTrain(first, last.Count, settings, tally);
            }

            knots.RemoveAll(knot => !knot.Count.IsNamed);
        }

        return new PulseTrain(new Pulse(time, 0), new SecondCount(leaps, fix), settings, tally);
    }

    private void Extend(PulseTrain current, MonotonicTime time)
    {
        if (current.TryAdd(time, knots))
        {
            Name(current);
        }
        else
        {
            tally.Reject(PulseRejection.OffBeat);
        }
    }

    private void Name(PulseTrain current)
    {
        if (current.Last.Time >= fix.Since && epochs.NameOf(current.Last.Time) is { } name)
        {
            current.Count.Vote(current.Last, name, epochs.AnnouncedLeap);
        }
    }

    private void Settle()
    {
        if (knots is [.., { Count.IsSure: true } last] && last.Second < last.Count.SureUntil)
        {
            SettledUntil = last.Time;
        }
    }
}
