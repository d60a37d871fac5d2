using System.Numerics.Tensors;

namespace Groundhum.Seismology.Monitoring;

/// <summary>
/// Generalised least squares of log amplitude on a trend and harmonics of the day. The noise is a first-order
/// autoregression, as weather is, plus a white part. A few days cannot tell how long its memory is, so the fit is
/// averaged over a grid of such noises, each weighted by its restricted likelihood.
/// </summary>
/// <param name="PValue">The chance that noise alone gives so large a 24 h term.</param>
internal sealed record HarmonicFit(double[] Coefficients, double[][] Covariance, double PValue)
{
    // No hour's amplitude is known to better than a thousandth; rounding errors must not look significant.
    private const double LeastVariance = 1e-6;

    private const double GradientStep = 1e-5;

    private static readonly double[] HourlyCorrelations = [0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98];
    private static readonly double[] WhiteFractions = [0, 0.03, 0.1, 0.3, 0.6];

    public static HarmonicFit Of(IReadOnlyList<ClockHour> hours, int harmonics)
    {
        var rows = hours.Select(hour => hour.Row(harmonics)).ToList();
        var terms = Enumerable.Range(0, rows[0].Length - 1).ToArray();
        var trials = HourlyCorrelations
            .SelectMany(correlation => WhiteFractions.Select(white => Try(hours, rows, correlation, white)))
            .ToList();
        var best = trials.Max(trial => trial.LogLikelihood);
        var total = trials.Sum(trial => Math.Exp(trial.LogLikelihood - best));
        var mean = Array.ConvertAll(terms, i => Mean(trial => trial.Fit.Coefficients[i]));
        var covariance = Array.ConvertAll(terms, i => Array.ConvertAll(terms, j => Mean(trial =>
            trial.Variance * trial.Fit.Inverse[i][j]
            + (trial.Fit.Coefficients[i] - mean[i]) * (trial.Fit.Coefficients[j] - mean[j]))));
        return new HarmonicFit(mean, covariance, Mean(trial => trial.PValue));

        double Mean(Func<Trial, double> value) =>
            trials.Sum(trial => Math.Exp(trial.LogLikelihood - best) * value(trial)) / total;
    }

    /// <summary>The standard deviation of a function of the coefficients, to first order.</summary>
    public double SigmaOf(Func<double[], double> quantity)
    {
        var gradient = new double[Coefficients.Length];
        for (var i = 0; i < gradient.Length; i++)
        {
            double[] moved = [.. Coefficients];
            moved[i] += GradientStep;
            gradient[i] = (quantity(moved) - quantity(Coefficients)) / GradientStep;
        }

        return Math.Sqrt(Covariance.Select((row, i) => gradient[i] * TensorPrimitives.Dot<double>(row, gradient)).Sum());
    }

    // A Kalman filter's innovations are the rows with the noise made white, whatever the gaps between them.
    private static Trial Try(IReadOnlyList<ClockHour> hours, List<double[]> rows, double correlation, double white)
    {
        var state = new double[rows[0].Length];
        var whitened = new List<double[]>(rows.Count);
        var (stateVariance, logDeterminant) = (0.0, 0.0);
        for (var at = 0; at < rows.Count; at++)
        {
            var memory = at == 0 ? 0 : Math.Pow(correlation, hours[at].Elapsed - hours[at - 1].Elapsed);
            stateVariance = memory * memory * stateVariance + (1 - white) * (1 - memory * memory);
            var spread = stateVariance + white;
            var row = new double[state.Length];
            for (var i = 0; i < state.Length; i++)
            {
                var innovation = rows[at][i] - memory * state[i];
                state[i] = memory * state[i] + stateVariance / spread * innovation;
                row[i] = innovation / Math.Sqrt(spread);
            }

            whitened.Add(row);
            stateVariance *= white / spread;
            logDeterminant += Math.Log(spread);
        }

        var fit = LeastSquares.Of(whitened);
        double freedom = rows.Count - fit.Coefficients.Length;
        var variance = Math.Max(LeastVariance, fit.SumOfSquares / freedom);
        const int c = ClockHour.Cosine, s = c + 1;
        var (a, b, v) = (fit.Coefficients[c], fit.Coefficients[s], fit.Inverse);
        var wald = (a * a * v[s][s] - 2 * a * b * v[c][s] + b * b * v[c][c])
            / (v[c][c] * v[s][s] - v[c][s] * v[c][s])
            / variance;

        // The tail of the F distribution with two degrees of freedom above.
        var pValue = Math.Pow(1 + wald / freedom, -freedom / 2);
        return new Trial(
            fit, variance, pValue, -(logDeterminant + fit.LogDeterminant + freedom * Math.Log(variance)) / 2);
    }

    private sealed record Trial(LeastSquares Fit, double Variance, double PValue, double LogLikelihood);
}
