namespace Groundhum.Seismology.Station;

/// <summary>Running lognormal statistics of H/V curves, in memory that does not grow with their number.</summary>
internal sealed class HvStack(double[] frequenciesHz, int bins)
{
    // A window's own f0 is its highest point within this factor of the mean curve's: farther off is another peak.
    private const double PeakSearchFactor = 1.5;

    private readonly Moments[] logRatio = new Moments[frequenciesHz.Length];

    // The mean curve's peak is known only at the end, so these are kept for every place where it might be.
    private readonly Moments[] peakHz = new Moments[frequenciesHz.Length];
    private readonly Moments[] logPeakHz = new Moments[frequenciesHz.Length];

    public int Windows { get; private set; }

    /// <summary>The sums of the unsmoothed vertical and horizontal spectra, in which machine lines show.</summary>
    public double[][] Unsmoothed { get; } = [new double[bins], new double[bins]];

    public HvPoint[] Curve =>
        [.. frequenciesHz.Select((hz, i) => new HvPoint(hz, Math.Exp(logRatio[i].Mean), logRatio[i].Sigma))];

    /// <summary>For each point of a curve, the frequency of the highest point near it.</summary>
    public static double[] NearbyPeaks(double[] frequenciesHz, double[] curve)
    {
        var reach = (int)(Math.Log(PeakSearchFactor) / Math.Log(frequenciesHz[1] / frequenciesHz[0]));
        var peaks = new double[curve.Length];
        for (var centre = 0; centre < curve.Length; centre++)
        {
            var best = centre;
            for (var i = Math.Max(0, centre - reach); i <= Math.Min(curve.Length - 1, centre + reach); i++)
            {
                best = curve[i] > curve[best] ? i : best;
            }

            peaks[centre] = frequenciesHz[best];
        }

        return peaks;
    }

    public void Add(double[] logCurve, double[] nearbyPeaksHz, double[][] unsmoothed)
    {
        Windows++;
        for (var i = 0; i < logCurve.Length; i++)
        {
            logRatio[i].Add(logCurve[i]);
            peakHz[i].Add(nearbyPeaksHz[i]);
            logPeakHz[i].Add(Math.Log(nearbyPeaksHz[i]));
        }

        foreach (var (sum, spectrum) in Unsmoothed.Zip(unsmoothed))
        {
            System.Numerics.Tensors.TensorPrimitives.Add<double>(sum, spectrum, sum);
        }
    }

    /// <summary>The peak at a local maximum of the mean curve, placed between grid points by a parabola.</summary>
    public HvPeak PeakAt(int index)
    {
        var (left, top, right) = (logRatio[index - 1].Mean, logRatio[index].Mean, logRatio[index + 1].Mean);
        var shift = (left - right) / (2 * (left - 2 * top + right));
        return new HvPeak(
            frequenciesHz[index] * Math.Pow(frequenciesHz[1] / frequenciesHz[0], shift),
            Math.Exp(top - (left - right) * shift / 4),
            peakHz[index].Sigma,
            logPeakHz[index].Sigma);
    }

    // Welford's recurrence.
    private struct Moments
    {
        private int count;
        private double squares;

        public double Mean { get; private set; }

        public readonly double Sigma => count > 1 ? Math.Sqrt(squares / (count - 1)) : double.NaN;

        public void Add(double value)
        {
            var step = value - Mean;
            Mean += step / ++count;
            squares += step * (value - Mean);
        }
    }
}
