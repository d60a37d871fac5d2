using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace Groundhum.Seismology.Arrays;

/// <summary>
/// The method used at Hachinohe (Sakajiri 1983): a ring's coefficient crosses zero and turns at known values of kr,
/// whatever the incoherent noise. Each such landmark gives a pick, and picks close in frequency make one point.
/// </summary>
internal static class Zeros
{
    // How far to either side of a landmark, in kr, the coefficient is used to place it.
    private const double Reach = 1;
    private const double PointsPerOctave = 5;

    /// <summary>The fit of all pairs only says which landmark is which; the ring's own curve places it.</summary>
    public static IEnumerable<DispersionPoint> Curve(BandData[] bands, BandFit?[] fits) =>
        Rings
            .Group(bands[0].Pairs, 1.06)
            .SelectMany(ring => Enumerable.Range(0, Bessel.Landmarks.Length).Select(n => Locate(ring, n, bands, fits)))
            .OfType<Pick>()
            .GroupBy(pick => Math.Floor(pick.LogF / Math.Log(2) * PointsPerOctave))
            .OrderBy(picks => picks.Key)
            .Select(picks => Combine([.. picks]));

    private static DispersionPoint Combine(List<Pick> picks)
    {
        var weights = picks.ConvertAll(pick => 1 / (pick.Field.LastingVariance(pick.Terms) + pick.SamplingVariance));
        var shares = picks.Zip(weights, (pick, weight) => (Pick: pick, Share: weight / weights.Sum())).ToList();
        var logF = shares.Sum(part => part.Share * part.Pick.LogF);
        var logK = shares.Sum(part => part.Share * part.Pick.LogK);

        // An uneven field shifts rings of opposite bearing opposite ways. Each pick's pairs are scaled to their
        // own kr at the common wavenumber, so that the field's errors can be summed over them all.
        var terms = shares.SelectMany(part =>
            part.Pick.Terms.Select(term => new Term(
                term.Pair with
                {
                    DistanceM = term.Pair.DistanceM * Math.Exp(part.Pick.LogK - logK),
                },
                term.Weight * part.Share)));
        var field = shares.MaxBy(part => part.Share).Pick.Field with { Wavenumber = Math.Exp(logK) };

        // The rings hear the same waves, so half of their sampling errors is taken to be common to them.
        var sampling =
            shares.Sum(part => part.Share * part.Share * part.Pick.SamplingVariance) / 2
            + Math.Pow(shares.Sum(part => part.Share * Math.Sqrt(part.Pick.SamplingVariance)), 2) / 2;
        return new Estimate(logK, field.LastingVariance([.. terms]), sampling).At(Math.Exp(logF));
    }

    private static Pick? Locate(Observation[] ring, int landmark, BandData[] bands, BandFit?[] fits)
    {
        var radius = ring.Average(pair => pair.DistanceM);
        var target = Bessel.Landmarks[landmark];
        var members = ring.Select(pair => pair.Pair).ToHashSet();
        var near = bands
            .Zip(fits)
            .Where(band => band.Second is { } fit && Math.Abs(fit.Field.Wavenumber * radius - target) < Reach)
            .Select(band =>
                (
                    Data: band.First,
                    band.Second!.Field,
                    LogF: Math.Log(band.First.FrequencyHz),
                    Offset: band.Second.Field.Wavenumber * radius - target,
                    Pairs: Array.FindAll(band.First.Pairs, pair => members.Contains(pair.Pair))))
            .Where(band => band.Pairs.Length == ring.Length)
            .ToList();
        if (near.Count < 4 || !near.Exists(band => band.Offset < 0) || !near.Exists(band => band.Offset > 0))
        {
            return null;
        }

        // A smooth frequency axis, scaled to kr, keeps the scatter of the other fit out of this one.
        var origin = near[0].LogF;
        var axis = Fit.Polynomial(
            [.. near.Select(band => band.LogF - origin)],
            [.. near.Select(band => band.Offset)],
            2);
        double Offset(double logF) => Polynomial.Evaluate(logF - origin, axis);

        // Near the landmark the coefficient is a·J0(target + offset − shift), which is linear in a and a·shift.
        var inverse = Matrix<double>
            .Build.DenseOfRowArrays(near.Select(band => Shape(target + Offset(band.LogF))))
            .PseudoInverse();
        var solution =
            inverse
            * Vector<double>.Build.DenseOfEnumerable(near.Select(band => band.Pairs.Average(pair => pair.Real)));
        var shift = solution[1] / solution[0];
        if (
            !(solution[0] > 0.2 && Math.Abs(shift) < Reach / 2)
            || !Brent.TryFindRoot(logF => Offset(logF) - shift, origin, near[^1].LogF, 1e-6, 100, out var root))
        {
            return null;
        }

        var byBand = near.Select(
                (band, i) =>
                    band
                        .Pairs.Select(pair => new Term(pair, inverse[1, i] / solution[0] / target / ring.Length))
                        .ToArray())
            .ToList();
        var logK = Math.Log(target / radius);
        var field = near.MinBy(band => Math.Abs(band.Offset)).Field with { Wavenumber = target / radius };

        // What the model leaves out persists over about half of these bands, and a quarter of a band's sampling
        // error is shared with each neighbour.
        var terms = near.Zip(byBand)
            .SelectMany(band =>
                band.Second.Select(term =>
                    term with
                    {
                        Pair = term.Pair with
                        {
                            DistanceM = term.Pair.DistanceM * band.First.Field.Wavenumber / field.Wavenumber,
                        },
                    }));
        return new Pick(
            root,
            logK,
            field with
            {
                Unexplained = field.Unexplained * near.Count / 2,
            },
            [.. terms],
            1.5 * near.Zip(byBand).Sum(band => Sampling.Variance(band.First.Data, band.Second)));
    }

    private static double[] Shape(double kr) =>
        [Bessel.InBand(0, kr), (Bessel.InBand(0, kr - 0.001) - Bessel.InBand(0, kr + 0.001)) / 0.002];

    private sealed record Pick(double LogF, double LogK, Wavefield Field, Term[] Terms, double SamplingVariance);
}
