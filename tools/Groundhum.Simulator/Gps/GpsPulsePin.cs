using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Gps;

/// <summary>The PPS pin of an emulated receiver.</summary>
internal sealed class GpsPulsePin(GpsTimeline timeline, GpsReceiverSettings settings) : IEdgeSchedule
{
    private const double WidthSeconds = 0.1;
    private const double UnfixedPhaseSeconds = 0.37;

    // A pin that is still for a week is taken to be still for good.
    private const int HorizonEpochs = 7 * 86_400;

    // The last answer stands until its edge has passed, so polling costs two comparisons.
    private (double From, double Edge, EdgeKind Kind) known;

    public double NextEdgeAfter(double seconds, EdgeKind kind)
    {
        if (kind != known.Kind || seconds < known.From || seconds >= known.Edge)
        {
            var next = settings.IsPulseWired ? Search(seconds, kind) : double.PositiveInfinity;
            known = (seconds, next, kind);
        }

        return known.Edge;
    }

    private double Search(double seconds, EdgeKind kind)
    {
        var shift = kind == EdgeKind.Falling ? WidthSeconds : 0;
        var best = double.PositiveInfinity;
        var first = timeline.EpochAt(seconds) - 2;
        for (var epoch = first; epoch < first + HorizonEpochs && timeline.SecondsAt(epoch - 1) < best; epoch++)
        {
            foreach (var rise in (ReadOnlySpan<double>)[Pulse(epoch), Spurious(epoch)])
            {
                best = rise + shift > seconds ? Math.Min(best, rise + shift) : best;
            }
        }

        return best;
    }

    private double Pulse(long epoch)
    {
        var seconds = timeline.SecondsAt(epoch);
        if (timeline.Chance(epoch, use: 0) < settings.LostPulseShare)
        {
            return double.PositiveInfinity;
        }

        if (timeline.IsBeforeFix(epoch))
        {
            return settings.PulsesBeforeFix
                ? seconds + UnfixedPhaseSeconds + Drift(seconds)
                : double.PositiveInfinity;
        }

        return timeline.OutageAt(epoch) switch
        {
            null => seconds,
            { KeepsPulsing: true } outage => seconds + Drift(seconds - outage.StartSeconds),
            _ => double.PositiveInfinity,
        };
    }

    private double Drift(double seconds) => Math.IEEERemainder(-1e-6 * settings.OscillatorPpm * seconds, 1);

    private double Spurious(long epoch) => timeline.Chance(epoch, use: 1) < settings.SpuriousPulseShare
        ? timeline.SecondsAt(epoch) + timeline.Chance(epoch, use: 2)
        : double.PositiveInfinity;
}
