using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Groundhum.Seismology.Arrays;

/// <summary>
/// The wavefield that best explains all pairs in one band. The signal share and the low orders of unevenness are
/// fitted along with the wavenumber, so neither noise nor a one-sided field biases it, and whatever of them the
/// layout cannot tell from the wavenumber shows in its σ.
/// </summary>
internal sealed record BandFit(Wavefield Field, Estimate Estimate, double SignalSigma)
{
    // ln k, A, then a cosine and a sine term for each even order.
    private const int Unknowns = 2 + Bessel.HighestOrder;
    private const int MostSteps = 40;

    /// <summary>Gauss-Newton from a tracked wavenumber; null if that does not settle nearby.</summary>
    /// <param name="start">
    /// Its signal share is what is known of that beforehand, to ±<paramref name="signalSigma"/>.
    /// </param>
    public static BandFit? Solve(BandData band, Wavefield start, double signalSigma)
    {
        // What the pairs scatter by beyond their errors is put down to the model, which evens out their weights.
        var solution = Descend(band, start, signalSigma);
        for (var round = 0; round < 6 && solution is { Misfit: > 1.1 }; round++)
        {
            var typical = 1 / band.Pairs.Average(pair => 1 / start.OwnVariance(pair));
            start = start with { Unexplained = start.Unexplained + (solution.Misfit - 1) * typical };
            solution = Descend(band, start, signalSigma);
        }

        if (solution is null)
        {
            return null;
        }

        // A share cannot exceed 1. The errors stay those of the free fit.
        var field =
            solution.Field.Signal > 1 ? Descend(band, solution.Field with { Signal = 1 }, 1e-4)?.Field : solution.Field;
        var byPrior = solution.Covariance[0, 1] / signalSigma;
        return field is not { } found
            ? null
            : new BandFit(
                found,
                new Estimate(
                    Math.Log(found.Wavenumber),
                    found.LastingVariance(solution.Terms) + byPrior * byPrior,
                    Sampling.Variance(band, solution.Terms)),
                Math.Sqrt(solution.Covariance[1, 1]));
    }

    private static Solution? Descend(BandData band, Wavefield start, double signalSigma)
    {
        var unevenness = start.Unevenness + band.Pairs.Average(pair => pair.Presence / (2 * pair.Estimates));
        double[] prior = [Math.Log(start.Wavenumber), start.Signal, .. new double[Unknowns - 2]];
        double[] precision = [1, 1 / (signalSigma * signalSigma), .. Enumerable.Repeat(1 / unevenness, Unknowns - 2)];
        var weights = Array.ConvertAll(band.Pairs, pair => 1 / start.OwnVariance(pair));
        var rows = Array.ConvertAll(band.Pairs, _ => new double[Unknowns]);
        var values = prior.ToArray();
        for (var step = 0; step < MostSteps && Math.Abs(values[0] - prior[0]) < 0.3; step++)
        {
            var normal = new double[Unknowns, Unknowns];
            var gradient = new double[Unknowns];
            var chiSquare = 0.0;
            for (var i = 0; i < Unknowns; i++)
            {
                normal[i, i] = precision[i];
                gradient[i] = precision[i] * (prior[i] - values[i]);
                chiSquare += i < 2 ? 0 : gradient[i] * (prior[i] - values[i]);
            }

            foreach (var (at, pair) in band.Pairs.Index())
            {
                var row = rows[at];
                var residual = pair.Real - Linearise(pair, values, row);
                chiSquare += weights[at] * residual * residual;
                for (var i = 0; i < Unknowns; i++)
                {
                    gradient[i] += weights[at] * row[i] * residual;
                    for (var j = 0; j < Unknowns; j++)
                    {
                        normal[i, j] += weights[at] * row[i] * row[j];
                    }
                }
            }

            var covariance = Matrix<double>.Build.DenseOfArray(normal).Inverse();
            var change = covariance * Vector<double>.Build.Dense(gradient);
            if (step > 0 && Math.Abs(change[0]) < 2e-4 && Math.Abs(change[1]) < 1e-3)
            {
                var gains = covariance.Row(0).ToArray();
                return new Solution(
                    start with
                    {
                        Wavenumber = Math.Exp(values[0]),
                        Signal = values[1],
                    },
                    chiSquare / Math.Max(1, band.Pairs.Length - 2),
                    covariance,
                    [
                        .. band.Pairs.Select(
                            (pair, at) => new Term(pair, weights[at] * TensorPrimitives.Dot<double>(gains, rows[at]))),
                    ]);
            }

            // Short steps keep the search inside the valley that was tracked.
            var damping = Math.Min(step < MostSteps / 4 ? 1 : 0.5, 0.05 / Math.Abs(change[0]));
            TensorPrimitives.MultiplyAdd<double>(change.ToArray(), damping, values, values);
        }

        return null;
    }

    // The model's value, and its derivative by each unknown.
    private static double Linearise(in Observation pair, double[] values, double[] row)
    {
        const double Nudge = 1e-4;
        var kr = Math.Exp(values[0]) * pair.DistanceM;
        row[1] = Bessel.InBand(0, kr);
        var model = values[1] * row[1];
        var nudged = values[1] * Bessel.InBand(0, kr * (1 + Nudge));
        for (var order = 2; order <= Bessel.HighestOrder; order += 2)
        {
            var j = Bessel.InBand(order, kr);
            var (sine, cosine) = Math.SinCos(order * pair.Angle);
            var size = 2 * (values[order] * cosine + values[order + 1] * sine);
            (row[order], row[order + 1]) = (2 * j * cosine, 2 * j * sine);
            model += size * j;
            nudged += size * Bessel.InBand(order, kr * (1 + Nudge));
        }

        row[0] = (nudged - model) / Nudge;
        return model;
    }

    /// <param name="Misfit">χ² per degree of freedom.</param>
    /// <param name="Terms">Each pair's share in ln k.</param>
    private sealed record Solution(Wavefield Field, double Misfit, Matrix<double> Covariance, Term[] Terms);
}
