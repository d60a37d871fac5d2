namespace Groundhum.Seismology.Monitoring;

/// <summary>Noise of unit variance: a first-order autoregression, as weather is, plus a white part.</summary>
/// <param name="Correlation">Of the autoregression, over one hour.</param>
/// <param name="White">The white part's share of the variance.</param>
internal readonly record struct HourlyNoise(double Correlation, double White)
{
    /// <summary>From no memory to one of two days.</summary>
    public static IReadOnlyList<HourlyNoise> Candidates { get; } =
    [
        new(0, 0),
        .. new[] { 0.4, 0.7, 0.85, 0.93, 0.98 }.SelectMany(correlation =>
            new[] { 0, 0.05, 0.3 }.Select(white => new HourlyNoise(correlation, white))),
    ];

    /// <summary>A Kalman filter's innovations: the rows with the noise made white, whatever the gaps.</summary>
    /// <returns>Also the logarithm of the determinant of the noise's covariance.</returns>
    public (List<double[]> Rows, double LogDeterminant) Whiten(IReadOnlyList<ClockHour> hours, List<double[]> rows)
    {
        var state = new double[rows[0].Length];
        var whitened = new List<double[]>(rows.Count);
        var (stateVariance, logDeterminant) = (0.0, 0.0);
        for (var at = 0; at < rows.Count; at++)
        {
            var memory = Memory(hours, at);
            stateVariance = memory * memory * stateVariance + (1 - White) * (1 - memory * memory);
            var spread = stateVariance + White;
            var row = new double[state.Length];
            for (var i = 0; i < state.Length; i++)
            {
                var innovation = rows[at][i] - memory * state[i];
                state[i] = memory * state[i] + stateVariance / spread * innovation;
                row[i] = innovation / Math.Sqrt(spread);
            }

            whitened.Add(row);
            stateVariance *= White / spread;
            logDeterminant += Math.Log(spread);
        }

        return (whitened, logDeterminant);
    }

    /// <summary>The variance of a weighted sum over the hours.</summary>
    public double VarianceOf(IReadOnlyList<ClockHour> hours, double[] weights)
    {
        var (variance, earlier) = (0.0, 0.0);
        for (var at = 0; at < weights.Length; at++)
        {
            earlier *= Memory(hours, at);
            variance += weights[at] * (weights[at] + 2 * (1 - White) * earlier);
            earlier += weights[at];
        }

        return variance;
    }

    private double Memory(IReadOnlyList<ClockHour> hours, int at) =>
        at == 0 ? 0 : Math.Pow(Correlation, hours[at].Elapsed - hours[at - 1].Elapsed);
}
