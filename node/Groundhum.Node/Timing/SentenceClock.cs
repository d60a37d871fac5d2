using Groundhum.Node.Hardware;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Timing;

/// <summary>Time from the arrival of sentences alone, for a node whose pulses never come.</summary>
internal sealed class SentenceClock
{
    // A median of five passes over two late or wrong sentences.
    private const int Window = 5;

    // The middle of the 0.05 to 0.9 s by which a sentence is late, and half that range with a poll to spare.
    private const double DelaySeconds = 0.475;
    private const double DelayErrorSeconds = 0.475;

    // A sentence that waited longer than this for its poll says too little.
    private const double WidestArrivalSeconds = 0.1;

    // The time stands until it is this far off, so that it does not jump with every sentence.
    private const double SlackSeconds = 0.2;

    // Twice a crystal's tolerance.
    private const double MostRateError = 100e-6;

    private readonly long[] offsets = new long[Window];
    private long count;
    private long? offsetNanoseconds;
    private MonotonicTime checkedAt;

    public void Add(Epoch epoch)
    {
        if (epoch.Arrival.WidthSeconds > WidestArrivalSeconds)
        {
            return;
        }

        var began = epoch.Arrival.NotAfter.AddSeconds(-DelaySeconds - epoch.Arrival.WidthSeconds / 2);
        offsets[count++ % Window] = epoch.Milliseconds * 1_000_000 - began.Nanoseconds;
        if (count < Window)
        {
            return;
        }

        Span<long> sorted = stackalloc long[Window];
        offsets.CopyTo(sorted);
        sorted.Sort();
        if (offsetNanoseconds is not { } offset || Math.Abs(sorted[Window / 2] - offset) > SlackSeconds * 1e9)
        {
            offsetNanoseconds = sorted[Window / 2];
        }

        checkedAt = began;
    }

    public ClockReading? Read(MonotonicTime time) => offsetNanoseconds is { } offset
        ? new ClockReading(
            new UtcTime(time.Nanoseconds + offset),
            LeapSeconds: 0,
            DelayErrorSeconds + SlackSeconds + MostRateError * Math.Abs(time.SecondsSince(checkedAt)),
            TimeBasis.Sentences,
            IsSecondSure: false)
        : null;
}
