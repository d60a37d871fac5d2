using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;
using Groundhum.Node.Timing;

namespace Groundhum.Node.Recording;

/// <summary>
/// For a chip that runs freely on its own clock: each second of conversions gets its times from a line through its
/// edges, which averages out their latency and measures the chip's true rate.
/// </summary>
internal sealed class EvenPace : IPace
{
    // What the chip's rate may be off by before it is measured, and move by from one second to the next.
    private const double UnmeasuredRateError = 0.02;
    private const double RateWander = 1e-5;

    private readonly DigitizerFormat format;
    private readonly StretchSink sink;
    private readonly float[][] samples;
    private readonly int[] places;
    private readonly double[] stamps;
    private double periodSeconds;
    private double rateError = UnmeasuredRateError;
    private MonotonicTime origin;
    private MonotonicTime nextReady;
    private double nextUncertainty;
    private (int Run, long Index) expected;
    private int count;
    private int edges;
    private bool followsOn;

    public EvenPace(DigitizerFormat format, StretchSink sink)
    {
        (this.format, this.sink, periodSeconds) = (format, sink, 1 / format.RateHz);
        var length = (int)Math.Round(format.RateHz);
        samples = [.. Enumerable.Range(0, format.Channels).Select(_ => new float[length])];
        (places, stamps) = (new int[length], new double[length]);
    }

    /// <summary>Conversions that had to be dropped because no edge said when they were made.</summary>
    public long Untimed { get; private set; }

    public void Add(in Conversion conversion)
    {
        if ((conversion.Run, conversion.Index) != expected)
        {
            Break();
        }

        expected = (conversion.Run, conversion.Index + 1);
        if (conversion.Ready != default)
        {
            origin = edges == 0 ? conversion.Ready : origin;
            (places[edges], stamps[edges]) = (count, conversion.Ready.SecondsSince(origin));
            edges++;
        }

        var counts = conversion.Counts;
        for (var channel = 0; channel < samples.Length; channel++)
        {
            samples[channel][count] = counts[channel];
        }

        if (++count == places.Length)
        {
            Pass();
        }
    }

    public void Break()
    {
        Pass();
        followsOn = false;
    }

    private void Pass()
    {
        if (count == 0 || (edges == 0 && !followsOn))
        {
            Untimed += count;
            count = 0;
            return;
        }

        var (ready, uncertainty) = FirstReady();
        var delay = format.DelaySeconds * (format.DelayFollowsClock ? periodSeconds * format.RateHz : 1);
        for (var channel = 0; channel < samples.Length; channel++)
        {
            var values = samples[channel].AsSpan(0, count);
            var isClipped =
                Math.Abs(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude<float>(values))
                >= format.FullScaleCounts;
            var bound = uncertainty + format.DelayUncertaintySeconds;
            sink(
                new Stretch((byte)channel, followsOn, isClipped, count, ready.AddSeconds(-delay), periodSeconds, bound),
                values);
        }

        (nextReady, nextUncertainty) = (ready.AddSeconds(count * periodSeconds), uncertainty);
        (count, edges, followsOn) = (0, 0, true);
    }

    private (MonotonicTime Ready, double UncertaintySeconds) FirstReady()
    {
        var drift = rateError * count * periodSeconds;
        var carried = (nextReady, UncertaintySeconds: nextUncertainty + drift);
        if (edges == 0)
        {
            return carried;
        }

        var fit = EdgeFit.Of(places.AsSpan(0, edges), stamps.AsSpan(0, edges), periodSeconds);
        if (fit.PeriodSeconds != periodSeconds)
        {
            (periodSeconds, rateError, drift) = (fit.PeriodSeconds, RateWander, 0);
        }

        return followsOn && drift > 0 && carried.UncertaintySeconds < fit.UncertaintySeconds + drift
            ? carried
            : (origin.AddSeconds(fit.OffsetSeconds), fit.UncertaintySeconds + drift);
    }
}
