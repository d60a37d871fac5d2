using System.Numerics;

namespace Groundhum.Seismology.Arrays;

/// <summary>Triangular frequency bands, sixteen to the octave, over the bins k / T of a window.</summary>
internal sealed class SpacBands
{
    public const int PerOctave = 16;

    // With fewer periods in a window, the taper smears a band over more than a quarter of its frequency.
    private const double FewestPeriods = 8;
    private const double HighestHz = 128;

    private readonly (int First, double[] Weights)[] bands;

    public SpacBands(double windowSeconds)
    {
        var first = (int)Math.Ceiling(PerOctave * Math.Log2(FewestPeriods / windowSeconds));
        var last = (int)(PerOctave * Math.Log2(HighestHz));
        FrequenciesHz = [.. Enumerable.Range(first, last - first + 1).Select(i => double.Exp2((double)i / PerOctave))];
        bands = [.. FrequenciesHz.Select(hz => Triangle(hz * windowSeconds))];
    }

    public double[] FrequenciesHz { get; }

    /// <summary>
    /// How many independent estimates one window gives a band; windows that overlap by half give 0.95.
    /// </summary>
    public static double EstimatesPerWindow(double periods) =>
        0.95 * Math.Sqrt(1 + Math.Pow(1.5 * HalfWidth(periods) / 1.94, 2));

    /// <summary>The correlation between the sampling errors of two bands, some steps apart.</summary>
    public static double Correlation(double periods, int steps)
    {
        // A Hann window's power response has a variance of 1/3 bin², and the triangle one of h² / 6.
        var spread = 1.0 / 3 + Math.Pow(HalfWidth(periods), 2) / 6;
        return Math.Exp(-Math.Pow(steps * periods * Math.Log(2) / PerOctave, 2) / (4 * spread));
    }

    public int CountUpTo(double hz) => FrequenciesHz.Count(centre => centre <= hz);

    public int BinsFor(int count) => bands[count - 1].First + bands[count - 1].Weights.Length;

    /// <summary>The mean of a·b* over a band.</summary>
    public Complex Cross(int band, Complex[] a, Complex[] b)
    {
        var (first, weights) = bands[band];
        var x = a.AsSpan(first, weights.Length);
        var y = b.AsSpan(first, weights.Length);
        double real = 0,
            imaginary = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            real += weights[i] * (x[i].Real * y[i].Real + x[i].Imaginary * y[i].Imaginary);
            imaginary += weights[i] * (x[i].Imaginary * y[i].Real - x[i].Real * y[i].Imaginary);
        }

        return new Complex(real, imaginary);
    }

    // A half-width of whole bins puts the centroid exactly on the centre.
    private static double HalfWidth(double centreBin) =>
        Math.Max(1, Math.Round(centreBin * (double.Exp2(1.0 / PerOctave) - 1)));

    private static (int, double[]) Triangle(double centreBin)
    {
        var half = HalfWidth(centreBin);
        var first = (int)Math.Floor(centreBin - half) + 1;
        var weights = Enumerable.Range(first, 2 * (int)half).Select(bin => half - Math.Abs(bin - centreBin));
        return (first, [.. weights.Select(weight => weight / (half * half))]);
    }
}
