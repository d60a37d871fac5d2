using System.Runtime.InteropServices;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <summary>Pulses on one beat with no long gap among them. Each becomes a knot when its window is complete.</summary>
internal sealed class PulseTrain(Pulse first, SecondCount count, GpsClockSettings settings, PulseTally tally)
{
    /// <summary>A longer gap is an outage. Over one this short, a crystal's drift is far below a microsecond.</summary>
    public const double LongestGapSeconds = 10;

    // Enough to bring the latency's scatter down to a microsecond, and too short for the crystal's drift to matter.
    private const int Window = 32;

    // The part of the window that follows a pulse, and which data therefore waits for.
    private const int PulsesAhead = 4;

    private readonly List<Pulse> pulses = [first];
    private int fitted;

    public SecondCount Count => count;

    public Pulse Last => pulses[^1];

    /// <returns>False if the pulse is off the beat.</returns>
    public bool TryAdd(MonotonicTime time, List<Knot> knots)
    {
        if (BeatFinder.SecondsBetween(Last.Time, time) is not { } seconds)
        {
            return false;
        }

        pulses.Add(new Pulse(time, Last.Tick + seconds));
        if (pulses.Count > Window)
        {
            pulses.RemoveAt(0);
            fitted--;
        }

        if (pulses.Count == Window)
        {
            FitUpTo(Window - PulsesAhead, knots);
        }

        return true;
    }

    public void End(List<Knot> knots) => FitUpTo(pulses.Count, knots);

    /// <summary>Adds the knots that the remaining pulses would give if the train ended now.</summary>
    public void Preview(List<Knot> knots)
    {
        for (var at = fitted; at < pulses.Count; at++)
        {
            knots.Add(Fit(at, out _));
        }
    }

    private void FitUpTo(int end, List<Knot> knots)
    {
        for (; fitted < end; fitted++)
        {
            knots.Add(Fit(fitted, out var isOutlier));
            if (isOutlier)
            {
                tally.Reject(PulseRejection.Outlier);
            }
            else
            {
                tally.Used++;
            }
        }
    }

    private Knot Fit(int at, out bool isOutlier) =>
        PulseFit.At(pulses[at], CollectionsMarshal.AsSpan(pulses), count, settings, out isOutlier);
}
