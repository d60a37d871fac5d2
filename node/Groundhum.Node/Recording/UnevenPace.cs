using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Recording;

/// <summary>
/// For a multiplexed chip, whose conversions the host starts one by one: each channel has times of its own, not
/// quite evenly spaced. A polynomial through the nearest of them carries it onto an even grid.
/// </summary>
internal sealed class UnevenPace(DigitizerFormat format, StretchSink sink) : IPace
{
    private readonly Lane[] lanes =
    [
        .. Enumerable.Range(0, format.Channels).Select(channel => new Lane((byte)channel, format, sink)),
    ];

    public void Add(in Conversion conversion) => lanes[conversion.Channel].Add(conversion);

    public void Break() => Array.ForEach(lanes, lane => lane.Break());

    private sealed class Lane(byte channel, DigitizerFormat format, StretchSink sink)
    {
        // Twelve points hold 0.1% up to a fifth of the rate.
        private const int Points = 12;

        // Across a longer wait than this many usual ones, the polynomial would be inventing.
        private const double LongestWait = 2.2;

        // Each conversion is timed by its own edge, so the usual latency does not average out.
        private const double JitterSeconds = 20e-6;

        private readonly double periodSeconds = 1 / format.RateHz;
        private readonly double[] times = new double[Points];
        private readonly double[] values = new double[Points];
        private readonly float[] samples = new float[(int)Math.Ceiling(format.RateHz)];
        private double usualWait = 1 / format.RateHz;
        private (int Run, long Index) expected;
        private MonotonicTime origin;
        private MonotonicTime previous;
        private long next;
        private int held;
        private int count;
        private bool followsOn;
        private bool isClipped;

        public void Add(in Conversion conversion)
        {
            var wait = conversion.Ready.SecondsSince(previous);
            var isNext = (conversion.Run, conversion.Index) == expected && wait > 0;
            if (!isNext || wait > LongestWait * usualWait)
            {
                Break();
            }

            // A slow host has a longer usual wait, which is learnt.
            usualWait += isNext ? (Math.Min(wait, 4 * usualWait) - usualWait) / 64 : 0;
            (expected, previous) = ((conversion.Run, conversion.Index + 1), conversion.Ready);
            if (held == 0)
            {
                (origin, next) = (conversion.Ready, -1);
            }
            else if (held == Points)
            {
                Array.Copy(times, 1, times, 0, --held);
                Array.Copy(values, 1, values, 0, held);
            }

            var counts = conversion.Counts;
            (times[held], values[held]) = (conversion.Ready.SecondsSince(origin), counts[0]);
            isClipped |= Math.Abs(counts[0]) >= format.FullScaleCounts;
            if (++held == Points)
            {
                FillMiddle();
            }
        }

        public void Break()
        {
            Pass();
            (held, followsOn) = (0, false);
        }

        private void FillMiddle()
        {
            next = next < 0 ? (long)Math.Ceiling(times[Points / 2 - 1] / periodSeconds) : next;
            while (next * periodSeconds < times[Points / 2])
            {
                samples[count++] = (float)Lagrange(next++ * periodSeconds);
                if (count == samples.Length)
                {
                    Pass();
                }
            }
        }

        private double Lagrange(double time)
        {
            var sum = 0.0;
            for (var i = 0; i < Points; i++)
            {
                double top = values[i],
                    bottom = 1;
                for (var j = 0; j < Points; j++)
                {
                    if (j != i)
                    {
                        top *= time - times[j];
                        bottom *= times[i] - times[j];
                    }
                }

                sum += top / bottom;
            }

            return sum;
        }

        private void Pass()
        {
            if (count > 0)
            {
                var start = origin.AddSeconds((next - count) * periodSeconds - format.DelaySeconds);
                var bound = format.DelayUncertaintySeconds + JitterSeconds;
                sink(
                    new Stretch(channel, followsOn, isClipped, count, start, periodSeconds, bound),
                    samples.AsSpan(0, count));
                (count, followsOn, isClipped) = (0, true, false);
            }
        }
    }
}
