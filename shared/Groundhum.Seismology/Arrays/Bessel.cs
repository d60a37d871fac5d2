using MathNet.Numerics;

namespace Groundhum.Seismology.Arrays;

/// <summary>Bessel functions of even order from a table: the fits call them millions of times.</summary>
internal static class Bessel
{
    public const int HighestOrder = 6;

    /// <summary>The first zeros of J0 and, between them, its turning points.</summary>
    public static readonly double[] Landmarks = [2.404826, 3.831706, 5.520078, 7.015587, 8.653728, 10.173468];

    private const double Step = 0.05;
    private const double End = 100;

    private static readonly double[][] Tables =
    [
        .. Enumerable.Range(0, HighestOrder / 2 + 1).Select(half =>
            Enumerable.Range(-1, (int)(End / Step) + 4)
                .Select(i => SpecialFunctions.BesselJ(2 * half, Math.Abs(i) * Step))
                .ToArray()),
    ];

    /// <summary>Good to 10⁻⁶, by cubic interpolation. Zero beyond x = 100, where no coherency survives.</summary>
    public static double J(int evenOrder, double x)
    {
        if (x >= End)
        {
            return 0;
        }

        var table = Tables[evenOrder / 2];
        var i = (int)(x / Step);
        var t = x / Step - i;
        return (t + 1) * t * ((t - 1) * table[i + 3] - 3 * (t - 2) * table[i + 2]) / 6
            + (t - 1) * (t - 2) * (3 * (t + 1) * table[i + 1] - t * table[i]) / 6;
    }

    /// <summary>
    /// J averaged over the spread of wavenumbers in a band: 2% of frequency, and more where the curve is steep.
    /// </summary>
    public static double InBand(int evenOrder, double kr) => J(evenOrder, kr) * Math.Exp(-0.5 * 0.03 * 0.03 * kr * kr);
}
