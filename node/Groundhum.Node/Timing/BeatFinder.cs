using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <summary>Picks the pulses that are whole seconds apart from among spurious ones.</summary>
internal sealed class BeatFinder(PulseTally tally)
{
    /// <summary>Beyond any interrupt latency that is worth a place in a fit.</summary>
    public const double ToleranceSeconds = 2e-3;

    // Three times a crystal's tolerance.
    private const double MostRateError = 150e-6;

    // Enough for a first fit that survives an outlier, and too many to line up by chance.
    private const int LeastPulses = 8;

    // Hum, or a pin that pulses at 2 Hz or more, also has edges whole seconds apart, but half of them at most.
    private const double LeastShare = 0.6;

    // Room for a beat with half its pulses lost.
    private const double SearchSeconds = 20;
    private const int MostCandidates = 64;

    private readonly List<MonotonicTime> candidates = [];

    /// <summary>The whole seconds from one pulse to a later one, or null if they are not on one beat.</summary>
    public static int? SecondsBetween(MonotonicTime earlier, MonotonicTime later)
    {
        var seconds = later.SecondsSince(earlier);
        var whole = (int)Math.Round(seconds);
        return whole > 0 && Math.Abs(seconds - whole) <= ToleranceSeconds + MostRateError * whole ? whole : null;
    }

    /// <returns>The pulses of a beat that ends with this one, oldest first, once there is one.</returns>
    public List<MonotonicTime>? Add(MonotonicTime pulse)
    {
        tally.Reject(PulseRejection.OffBeat, candidates.RemoveAll(old => pulse.SecondsSince(old) > SearchSeconds));
        if (candidates.Count == MostCandidates)
        {
            candidates.RemoveAt(0);
            tally.Reject(PulseRejection.OffBeat);
        }

        candidates.Add(pulse);
        List<MonotonicTime> beat = [pulse];
        for (var at = candidates.Count - 2; at >= 0; at--)
        {
            if (SecondsBetween(candidates[at], beat[0]) is not null)
            {
                beat.Insert(0, candidates[at]);
            }
        }

        if (beat.Count < LeastPulses || beat.Count < LeastShare * candidates.Count)
        {
            return null;
        }

        tally.Reject(PulseRejection.OffBeat, candidates.Count - beat.Count);
        candidates.Clear();
        return beat;
    }
}
