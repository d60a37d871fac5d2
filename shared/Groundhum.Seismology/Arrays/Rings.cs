using MathNet.Numerics.RootFinding;

namespace Groundhum.Seismology.Arrays;

/// <summary>
/// Aki's (1957) method: the mean coherency of pairs of about equal length, inverted on J0's first branch.
/// </summary>
internal static class Rings
{
    // J0 is too flat to invert outside these.
    private const double LeastKr = 0.4;
    private const double MostKr = 3.2;

    /// <summary>Groups pairs whose lengths differ by no more than a factor, cutting at the widest steps.</summary>
    public static IEnumerable<Observation[]> Group(IEnumerable<Observation> pairs, double widestFactor)
    {
        var pending = new Stack<Observation[]>([
            [.. pairs.OrderBy(pair => pair.DistanceM)],
        ]);
        while (pending.TryPop(out var ring))
        {
            if (ring[^1].DistanceM <= widestFactor * ring[0].DistanceM)
            {
                yield return ring;
                continue;
            }

            var cut = Enumerable.Range(1, ring.Length - 1).MaxBy(i => ring[i].DistanceM / ring[i - 1].DistanceM);
            pending.Push(ring[cut..]);
            pending.Push(ring[..cut]);
        }
    }

    /// <summary>
    /// The fit of all pairs says which rings are on the first branch, and how much to allow for noise.
    /// </summary>
    public static IEnumerable<DispersionPoint> Curve(BandData[] bands, BandFit?[] fits) =>
        Estimate.Curve(bands, [.. bands.Zip(fits, (band, fit) => fit is null ? null : Solve(band, fit))]);

    private static Estimate? Solve(BandData band, BandFit fit)
    {
        var rings = Group(band.Pairs, 1.2).Select(ring => Invert(ring, fit)).OfType<Ring>().ToList();
        return rings.Count == 0
            ? null
            : Mean(rings.ConvertAll(ring => ring with { Weight = 1 / Mean([ring], band, fit).Variance }), band, fit);
    }

    // Rings share their sensors and waves, so the error is worked out for their weighted mean as a whole.
    private static Estimate Mean(List<Ring> rings, BandData band, BandFit fit)
    {
        var total = rings.Sum(ring => ring.Weight);
        var terms = rings
            .SelectMany(ring =>
                ring.Pairs.Select(pair => new Term(pair, ring.Weight / total / ring.Slope / ring.Pairs.Length)))
            .ToList();
        var bySignal = fit.SignalSigma * terms.Sum(term => term.Weight * term.Pair.Real) / fit.Field.Signal;
        return new Estimate(
            rings.Sum(ring => ring.Weight * ring.LogK) / total,
            fit.Field.LastingVariance(terms) + bySignal * bySignal,
            Sampling.Variance(band, terms));
    }

    private static Ring? Invert(Observation[] ring, BandFit fit)
    {
        var radius = ring.Average(pair => pair.DistanceM);
        var observed = ring.Average(pair => pair.Real);
        return
            fit.Field.Wavenumber * radius is >= LeastKr and <= MostKr
            && Brent.TryFindRoot(kr => Model(kr) - observed, LeastKr, MostKr, 1e-6, 100, out var root)
            ? new Ring(ring, Math.Log(root / radius), (Model(root * 1.001) - Model(root)) / 0.001)
            : null;

        double Model(double kr) => fit.Field.Signal * ring.Average(p => Bessel.InBand(0, kr * p.DistanceM / radius));
    }

    /// <param name="Slope">The change of the ring's coefficient with ln k.</param>
    private sealed record Ring(Observation[] Pairs, double LogK, double Slope, double Weight = 1);
}
