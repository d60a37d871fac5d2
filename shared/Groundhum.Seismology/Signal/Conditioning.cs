using System.Numerics.Tensors;

namespace Groundhum.Seismology.Signal;

/// <summary>Why a window cannot be used.</summary>
public enum WindowFault
{
    None,

    /// <summary>It holds a NaN or an infinity.</summary>
    NotFinite,

    /// <summary>The sensor gave one value for a quarter of it or more.</summary>
    Flat,

    /// <summary>It holds a burst far above its own background.</summary>
    Transient,
}

/// <summary>What is done to a window of samples before its spectrum is taken.</summary>
internal static class Conditioning
{
    public static WindowFault Inspect(ReadOnlySpan<double> samples)
    {
        if (!double.IsFinite(TensorPrimitives.SumOfSquares(samples)))
        {
            return WindowFault.NotFinite;
        }

        // Any flat stretch of a quarter of the window covers one of these eighths whole.
        var eighth = Math.Max(2, samples.Length / 8);
        for (var start = 0; start + eighth <= samples.Length; start += eighth)
        {
            var value = samples[start];
            if (FirstUnlike(samples[start..], value) < eighth)
            {
                continue;
            }

            var from = start;
            while (from > 0 && samples[from - 1] == value)
            {
                from--;
            }

            if (FirstUnlike(samples[from..], value) >= samples.Length / 4)
            {
                return WindowFault.Flat;
            }
        }

        return WindowFault.None;
    }

    /// <summary>Removes the least-squares line.</summary>
    public static void Detrend(Span<double> samples)
    {
        double n = samples.Length;
        var mean = TensorPrimitives.Sum<double>(samples) / n;
        var middle = (n - 1) / 2;
        var moment = 0.0;
        for (var i = 0; i < samples.Length; i++)
        {
            moment += (i - middle) * (samples[i] - mean);
        }

        var slope = moment / (n * (n * n - 1) / 12);
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] -= mean + slope * (i - middle);
        }
    }

    /// <summary>A cosine taper over <paramref name="fraction"/> of the length, half at each end; 1 is Hann.</summary>
    public static double[] Tukey(int length, double fraction)
    {
        var taper = new double[length];
        var edge = fraction * (length - 1) / 2;
        for (var i = 0; i < length; i++)
        {
            var inward = Math.Min(i, length - 1 - i);
            taper[i] = inward >= edge ? 1 : 0.5 - 0.5 * Math.Cos(Math.PI * inward / edge);
        }

        return taper;
    }

    private static int FirstUnlike(ReadOnlySpan<double> samples, double value) =>
        samples.IndexOfAnyExcept(value) is var found and >= 0 ? found : samples.Length;
}
