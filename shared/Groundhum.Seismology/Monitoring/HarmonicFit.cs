using System.Numerics.Tensors;

namespace Groundhum.Seismology.Monitoring;

/// <summary>
/// Generalised least squares of log amplitude on a level, a trend and harmonics of the day. A few days cannot tell how
/// long the noise's memory is, nor how much of the day's finer shape is real, so the fit is averaged over a grid of
/// both, each point weighted by its restricted likelihood.
/// </summary>
internal sealed class HarmonicFit
{
    // Periods down to 4 h follow a working day's steep morning and evening.
    private const int Harmonics = 6;

    // The level, the trend and the 24 h terms are free; the higher harmonics are drawn towards zero.
    private const int FreeTerms = ClockHour.Cosine + 2;

    // No hour's amplitude is known to better than a thousandth; rounding errors must not look significant.
    private const double LeastVariance = 1e-6;

    // The day's shape and the search for disturbances take up some of the noise: in simulated weeks of correlated
    // hours, errors are this many times the formal sigma.
    private const double SigmaFactor = 1.2;

    private const double GradientStep = 1e-5;

    // Harmonic k is expected to be this many standard deviations of the noise, over k.
    private static readonly double[] ShapeSizes = [0.1, 0.6, 3, 15];

    private readonly IReadOnlyList<ClockHour> hours;
    private readonly List<Trial> trials;
    private readonly double[] weights;
    private readonly double[][] covariance;

    public HarmonicFit(IReadOnlyList<ClockHour> hours)
    {
        this.hours = hours;
        var rows = hours.Select(hour => hour.Row(Harmonics)).ToList();
        var terms = Enumerable.Range(0, rows[0].Length - 1).ToArray();
        trials = [.. HourlyNoise.Candidates.SelectMany(noise => Try(noise, rows))];
        weights = [.. trials.Select(trial => trial.LogLikelihood)];
        TensorPrimitives.Subtract(weights, weights.Max(), weights);
        TensorPrimitives.SoftMax<double>(weights, weights);
        var mean = Array.ConvertAll(terms, i => Mean(trial => trial.Fit.Coefficients[i]));
        covariance = Array.ConvertAll(terms, i => Array.ConvertAll(terms, j => Mean(trial =>
            trial.Variance * trial.Fit.Inverse[i][j]
            + (trial.Fit.Coefficients[i] - mean[i]) * (trial.Fit.Coefficients[j] - mean[j]))));
        Coefficients = mean;
    }

    /// <summary>Of the terms of <see cref="ClockHour.Row"/>.</summary>
    public double[] Coefficients { get; }

    /// <summary>The chance that noise alone gives so large a 24 h term.</summary>
    public double PValue => Mean(trial => trial.PValue);

    /// <summary>The standard deviation of a function of the coefficients, to first order.</summary>
    public double SigmaOf(Func<double[], double> quantity)
    {
        var (gradient, value) = (new double[Coefficients.Length], quantity(Coefficients));
        for (var i = 0; i < gradient.Length; i++)
        {
            double[] moved = [.. Coefficients];
            moved[i] += GradientStep;
            gradient[i] = (quantity(moved) - value) / GradientStep;
        }

        var parts = covariance.Zip(gradient, (row, own) => own * TensorPrimitives.Dot<double>(row, gradient));
        return SigmaFactor * Math.Sqrt(parts.Sum());
    }

    /// <summary>A weighted sum of the hours' log amplitudes less the trend.</summary>
    public (double Value, double Sigma) Contrast(double[] shares)
    {
        const int trend = ClockHour.Trend;
        var days = hours.Zip(shares, (hour, share) => share * hour.Elapsed / 24).Sum();
        var variance = Mean(trial => trial.Variance * trial.Noise.VarianceOf(hours, shares));
        return (
            hours.Zip(shares, (hour, share) => share * hour.LogAmplitude).Sum() - days * Coefficients[trend],
            SigmaFactor * Math.Sqrt(variance + days * days * covariance[trend][trend]));
    }

    private double Mean(Func<Trial, double> value)
    {
        var sum = 0.0;
        for (var at = 0; at < weights.Length; at++)
        {
            sum += weights[at] * value(trials[at]);
        }

        return sum;
    }

    private IEnumerable<Trial> Try(HourlyNoise noise, List<double[]> rows)
    {
        var (whitened, noiseDeterminant) = noise.Whiten(hours, rows);
        double freedom = rows.Count - FreeTerms;
        foreach (var size in ShapeSizes)
        {
            // A row that asks a term to be zero stands for its prior.
            var (priors, logDeterminant) = (new List<double[]>(), noiseDeterminant);
            for (var term = FreeTerms; term < rows[0].Length - 1; term++)
            {
                priors.Add(new double[rows[0].Length]);
                priors[^1][term] = (term - ClockHour.Cosine + 2) / 2 / size;
                logDeterminant -= 2 * Math.Log(priors[^1][term]);
            }

            var fit = LeastSquares.Of([.. whitened, .. priors]);
            var variance = Math.Max(LeastVariance, fit.SumOfSquares / freedom);
            const int c = ClockHour.Cosine, s = c + 1;
            var (a, b, v) = (fit.Coefficients[c], fit.Coefficients[s], fit.Inverse);
            var wald = (a * a * v[s][s] - 2 * a * b * v[c][s] + b * b * v[c][c])
                / (v[c][c] * v[s][s] - v[c][s] * v[c][s])
                / variance;

            // The tail of the F distribution with two degrees of freedom above.
            var pValue = Math.Pow(1 + wald / freedom, -freedom / 2);
            var logLikelihood = -(logDeterminant + fit.LogDeterminant + freedom * Math.Log(variance)) / 2;
            yield return new Trial(noise, fit, variance, pValue, logLikelihood);
        }
    }

    private sealed record Trial(
        HourlyNoise Noise, LeastSquares Fit, double Variance, double PValue, double LogLikelihood);
}
