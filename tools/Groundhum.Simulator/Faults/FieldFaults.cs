using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Gps;

namespace Groundhum.Simulator.Faults;

/// <summary>
/// An everyday night for one node of an array: a lossy link that is down for a fifth of the time, a receiver with its
/// usual vices, and a GPS outage; or, for one node, a power cut in place of the outage.
/// </summary>
internal sealed class FieldFaults
{
    public const double LossShare = 0.02;

    // A board takes about this long to boot.
    private const double PowerCutSeconds = 25;

    // Before and after a fault, the clock needs this long to be sure.
    private const double SettleSeconds = 90;

    private readonly double linkDownFrom;
    private readonly UtcSpan? outage;

    public FieldFaults(UtcSpan span, bool losesPower, Random random)
    {
        linkDownFrom = 0.1 + 0.5 * random.NextDouble();
        var at = span.Start.AddSeconds(span.Seconds * (0.35 + 0.2 * random.NextDouble()));
        if (losesPower && span.Seconds > 3 * SettleSeconds)
        {
            PowerCut = new UtcSpan(at, at.AddSeconds(PowerCutSeconds));
        }
        else if (span.Seconds > 3 * SettleSeconds)
        {
            outage = new UtcSpan(
                at,
                at.AddSeconds(Math.Min(600, span.Seconds / 5) * (0.3 + 0.7 * random.NextDouble())));
        }
    }

    public UtcSpan? PowerCut { get; }

    public bool IsLinkDown(double progress) => progress > linkDownFrom && progress < linkDownFrom + 0.2;

    public GpsReceiverSettings Receiver(UtcTime boot) =>
        new()
        {
            MixesBinary = true,
            CorruptShare = 0.01,
            LostPulseShare = 0.01,
            SpuriousPulseShare = 0.01,
            Outages = outage is { } lost
                ? [new GpsOutage(lost.Start.SecondsSince(boot), lost.End.SecondsSince(boot))]
                : [],
        };
}
