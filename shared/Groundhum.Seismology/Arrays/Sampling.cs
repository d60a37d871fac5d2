using System.Numerics;

namespace Groundhum.Seismology.Arrays;

/// <summary>
/// The error that a record of finite length leaves in a weighted sum of coherencies. Pairs share sensors and waves,
/// so their errors do not average out: at long wavelengths they all move together.
/// </summary>
internal static class Sampling
{
    /// <summary>
    /// To first order the sum's error is tr(M·δS), where δS is the error of the cross-spectral matrix R. For n
    /// independent estimates of Gaussian waves its variance is tr(M·R·M·R) / n (Goodman 1963).
    /// </summary>
    public static double Variance(BandData band, IReadOnlyList<Term> terms)
    {
        var size = band.Pairs.Max(pair => Math.Max(pair.A, pair.B)) + 1;
        var r = new Complex[size, size];
        foreach (var pair in band.Pairs)
        {
            r[pair.A, pair.B] = new Complex(pair.Real, pair.Imaginary);
            r[pair.B, pair.A] = new Complex(pair.Real, -pair.Imaginary);
            r[pair.A, pair.A] = r[pair.B, pair.B] = 1;
        }

        var mr = new Complex[size, size];
        double apart = 0, presence = 0;
        foreach (var (pair, weight) in terms)
        {
            var scaled = weight / 2 / Math.Sqrt(pair.Estimates);
            for (var i = 0; i < size; i++)
            {
                mr[pair.A, i] += scaled * (r[pair.B, i] - pair.Real * r[pair.A, i]);
                mr[pair.B, i] += scaled * (r[pair.A, i] - pair.Real * r[pair.B, i]);
            }

            apart += 2 * Math.Pow(scaled * (1 - pair.Real * pair.Real), 2);
            presence += pair.Presence / terms.Count;
        }

        var together = 0.0;
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                together += (mr[i, j] * mr[j, i]).Real;
            }
        }

        // Pairs that recorded at different times have errors of their own.
        return double.Lerp(apart, Math.Max(0, together), presence);
    }
}
