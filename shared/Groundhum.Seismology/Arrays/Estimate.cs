namespace Groundhum.Seismology.Arrays;

/// <summary>The logarithm of a wavenumber, with its variance split by whether more data would lower it.</summary>
internal readonly record struct Estimate(double LogK, double LastingVariance, double SamplingVariance)
{
    // Averaging over a band shifts a point by up to this much, however long the record.
    private const double SigmaFloor = 0.005;

    // A band whose error is above this borrows from its neighbours.
    private const double PoolAboveSigma = 0.015;

    public double Variance => LastingVariance + SamplingVariance;

    /// <summary>
    /// The estimates as a curve. A noisy band, with few cycles or a second mode beating in it, is averaged with up
    /// to two neighbours on each side; evenly, so that the curve's slope does not shift it.
    /// </summary>
    public static IEnumerable<DispersionPoint> Curve(BandData[] bands, Estimate?[] estimates)
    {
        foreach (var (at, band) in bands.Index())
        {
            if (estimates[at] is not { } own)
            {
                continue;
            }

            var reach = 0;
            while (reach < 2
                && own.Variance / (reach + 1) > PoolAboveSigma * PoolAboveSigma
                && estimates.ElementAtOrDefault(at - reach - 1) is not null
                && estimates.ElementAtOrDefault(at + reach + 1) is not null)
            {
                reach++;
            }

            yield return Pool(bands, estimates, at, reach).At(band.FrequencyHz);
        }
    }

    public DispersionPoint At(double frequencyHz)
    {
        var velocity = Math.Tau * frequencyHz / Math.Exp(LogK);
        return new DispersionPoint(frequencyHz, velocity, velocity * Math.Sqrt(Variance + SigmaFloor * SigmaFloor));
    }

    private static Estimate Pool(BandData[] bands, Estimate?[] estimates, int at, int reach)
    {
        double logK = 0, lasting = 0, sampling = 0;
        for (var i = at - reach; i <= at + reach; i++)
        {
            logK += Weight(i) * estimates[i]!.Value.LogK;
            lasting += Weight(i) * estimates[i]!.Value.LastingVariance;
            for (var j = at - reach; j <= at + reach; j++)
            {
                sampling += Weight(i) * Weight(j)
                    * SpacBands.Correlation(bands[at].Periods, i - j)
                    * Math.Sqrt(estimates[i]!.Value.SamplingVariance * estimates[j]!.Value.SamplingVariance);
            }
        }

        return new Estimate(logK, lasting, sampling);

        double Weight(int i) => (reach + 1.0 - Math.Abs(i - at)) / ((reach + 1) * (reach + 1));
    }
}
