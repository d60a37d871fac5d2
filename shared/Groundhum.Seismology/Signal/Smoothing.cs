using System.Numerics.Tensors;

namespace Groundhum.Seismology.Signal;

/// <summary>Weighted means of an evenly sampled spectrum around a set of centre frequencies.</summary>
internal sealed class Smoothing
{
    private readonly (int First, double[] Weights)[] bands;

    private Smoothing(double[] centresHz, double stepHz, int bins, double reach, Func<double, double> weightAtRatio)
    {
        bands = [.. centresHz.Select(Band)];
        Bins = bands.Max(band => band.First + band.Weights.Length);

        (int, double[]) Band(double centre)
        {
            var first = Math.Max(1, (int)Math.Ceiling(centre / reach / stepHz));
            var last = Math.Min(bins - 1, (int)(centre * reach / stepHz));
            var weights = Enumerable.Range(first, Math.Max(0, last - first + 1))
                .Select(bin => weightAtRatio(bin * stepHz / centre))
                .ToArray();
            var sum = weights.Sum();
            return sum > 0
                ? (first, Array.ConvertAll(weights, weight => weight / sum))
                : (Math.Clamp((int)Math.Round(centre / stepHz), 1, bins - 1), [1]);
        }
    }

    /// <summary>How many bins of a spectrum the bands reach over.</summary>
    public int Bins { get; }

    /// <summary>
    /// The window (sin x / x)⁴, x = b·log₁₀(f / fc), of Konno and Ohmachi (1998), over its main lobe.
    /// </summary>
    public static Smoothing KonnoOhmachi(double[] centresHz, double stepHz, int bins, double bandwidth) =>
        new(centresHz, stepHz, bins, Math.Pow(10, Math.PI / bandwidth), ratio =>
        {
            var x = bandwidth * Math.Log10(ratio);
            return Math.Abs(x) < 1e-9 ? 1 : Math.Pow(Math.Sin(x) / x, 4);
        });

    /// <summary>Frequencies evenly spaced in logarithm, both ends included.</summary>
    public static double[] LogGrid(double lowHz, double highHz, double pointsPerDecade) =>
        MathNet.Numerics.Generate.LogSpaced(
            Math.Max(3, (int)Math.Ceiling(Math.Log10(highHz / lowHz) * pointsPerDecade - 1e-6)),
            Math.Log10(lowHz),
            Math.Log10(highHz));

    public double[] Apply(ReadOnlySpan<double> spectrum)
    {
        var smoothed = new double[bands.Length];
        for (var i = 0; i < bands.Length; i++)
        {
            var (first, weights) = bands[i];
            smoothed[i] = TensorPrimitives.Dot(spectrum.Slice(first, weights.Length), weights);
        }

        return smoothed;
    }
}
