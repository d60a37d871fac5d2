namespace Groundhum.Node.Timing;

/// <summary>What became of the pulses.</summary>
internal sealed class PulseTally
{
    private readonly long[] rejected = new long[Enum.GetValues<PulseRejection>().Length];

    public long Used { get; set; }

    public void Reject(PulseRejection reason, int count = 1) => rejected[(int)reason] += count;

    public Dictionary<PulseRejection, long> Rejected() =>
        Enum.GetValues<PulseRejection>().ToDictionary(reason => reason, reason => rejected[(int)reason]);
}
