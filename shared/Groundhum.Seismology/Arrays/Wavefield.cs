namespace Groundhum.Seismology.Arrays;

/// <summary>A pair's share in an estimate: how much that changes with the real part of the pair's coherency.</summary>
internal readonly record struct Term(Observation Pair, double Weight);

/// <summary>
/// Plane waves of one wavenumber k, a share A of the power, arriving unevenly from all round. A pair at distance r
/// and angle θ then has the coherency A·[J0(kr) + 2 Σ iⁿ Jn(kr)·Re(ζn·e^(−inθ))], with ζn the Fourier coefficients
/// of the arrivals over azimuth. Even orders bend the real part; odd ones make the imaginary part, which thus
/// measures how large the ζn are.
/// </summary>
/// <param name="Signal">A, the share of the power that is not incoherent noise.</param>
/// <param name="Unevenness">
/// The variance that the real and the imaginary part of each ζn would have in an endless record: 0.5 for one wave.
/// </param>
internal readonly record struct Wavefield(double Wavenumber, double Signal, double Unevenness)
{
    // Waves from opposite sides leave no imaginary part, so some unevenness is always allowed for.
    private const double LeastUnevenness = 0.02 * 0.02;

    /// <summary>
    /// The variance of what the model leaves out of each pair: tape errors, uneven ground, other modes.
    /// </summary>
    public double Unexplained { get; init; } = 0.01 * 0.01;

    /// <summary>Roughly, whether the waves come from within a half circle.</summary>
    public bool IsOneSided => Unevenness > 0.1;

    /// <summary>
    /// The unevenness that the imaginary parts show beyond chance, over half an octave for steadiness.
    /// </summary>
    public static double MeasureUnevenness(BandData[] bands, double?[] wavenumbers, int at)
    {
        double seen = 0, expected = 0;
        var reach = SpacBands.PerOctave / 4;
        for (var band = Math.Max(0, at - reach); band <= Math.Min(bands.Length - 1, at + reach); band++)
        {
            foreach (var pair in wavenumbers[band] is null ? [] : bands[band].Pairs)
            {
                seen += pair.Imaginary * pair.Imaginary - (1 - pair.Real * pair.Real) / (2 * pair.Estimates);
                expected += 1 - Bessel.J(0, 2 * wavenumbers[band]!.Value * pair.DistanceM);
            }
        }

        return Math.Clamp(seen / expected, 0, 0.5) + LeastUnevenness;
    }

    /// <summary>The variance of a pair's real part that is not shared through the low orders of ζ.</summary>
    public double OwnVariance(in Observation pair) =>
        LastingOwnVariance(pair) + Math.Pow(1 - pair.Real * pair.Real, 2) / (2 * pair.Estimates);

    /// <summary>
    /// The variance of a weighted sum of real parts that no length of record would lower. It is small only if the
    /// pairs point all ways.
    /// </summary>
    public double LastingVariance(IReadOnlyList<Term> terms)
    {
        var sum = 0.0;
        foreach (var (pair, weight) in terms)
        {
            sum += weight * weight * LastingOwnVariance(pair);
        }

        for (var order = 2; order <= Bessel.HighestOrder; order += 2)
        {
            double cosines = 0, sines = 0;
            foreach (var (pair, weight) in terms)
            {
                var j = 2 * weight * Bessel.InBand(order, Wavenumber * pair.DistanceM);
                cosines += j * Math.Cos(order * pair.Angle);
                sines += j * Math.Sin(order * pair.Angle);
            }

            sum += Unevenness * (cosines * cosines + sines * sines);
        }

        return sum;
    }

    private double LastingOwnVariance(in Observation pair)
    {
        var kr = Wavenumber * pair.DistanceM;
        var higherOrders = 1 + Bessel.J(0, 2 * kr) - 2 * Math.Pow(Bessel.J(0, kr), 2);
        for (var order = 2; order <= Bessel.HighestOrder; order += 2)
        {
            higherOrders -= 4 * Math.Pow(Bessel.InBand(order, kr), 2);
        }

        return Unevenness * Math.Max(0, higherOrders) + Unexplained;
    }
}
