using MathNet.Numerics.Statistics;

namespace Groundhum.Seismology.Signal;

/// <summary>
/// Short-term levels of a window, for an STA/LTA test whose long-term level is a median and so is not lifted by
/// the transient itself. A level is the RMS, over about a second, of the change in a tenth of a second: that
/// discounts drift and microseisms, whose slow beats would pass for bursts and would hide footsteps.
/// </summary>
internal readonly record struct Loudness(double Peak, double Background)
{
    // Fewer samples than this give a level too erratic to compare.
    private const int FewestSamples = 32;

    public double Ratio => Background > 0 ? Peak / Background : 1;

    public static Loudness Of(ReadOnlySpan<double> samples, double sampleRateHz)
    {
        var blocks = Math.Max(1, samples.Length / Math.Max(FewestSamples, (int)sampleRateHz));
        var levels = new double[blocks];
        var lag = Math.Clamp((int)(sampleRateHz / 10), 1, samples.Length / 4);
        for (var block = 0; block < blocks; block++)
        {
            var from = Math.Max(lag, (int)((long)block * samples.Length / blocks));
            var to = (int)((block + 1L) * samples.Length / blocks);
            var sum = 0.0;
            for (var i = from; i < to; i++)
            {
                var step = samples[i] - samples[i - lag];
                sum += step * step;
            }

            levels[block] = Math.Sqrt(sum / (to - from));
        }

        return new Loudness(levels.Max(), ArrayStatistics.MedianInplace(levels));
    }
}
