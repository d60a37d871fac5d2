namespace Groundhum.Seismology.Arrays;

/// <summary>
/// Finds which minimum of the misfit is the true one in each band. A band alone can be fitted by several
/// wavenumbers, but only one chain of them rises smoothly from the long wavelengths, where there is no doubt. The
/// best chain through a grid of wavenumbers is found by dynamic programming, and a band counts only if every chain
/// through another minimum is clearly worse.
/// </summary>
internal static class Branch
{
    private const double LogStep = 0.01;

    // The grid runs well past what the array resolves, so that waves beyond it are seen there and not folded back.
    private const double SmallestKrOfAperture = 0.1;
    private const double LargestKrOfSpacing = 25;

    // No ground carries Rayleigh waves outside these velocities, in m/s.
    private const double Slowest = 30;
    private const double Fastest = 6000;

    // d ln k / d ln f is phase over group velocity: near 1 on a flat curve, up to 3 or so on a steep one, and under
    // 1 above a buried soft layer.
    private const double LeastSlope = 0.4;
    private const double MostSlope = 6;

    // A score is ln(misfit of no waves / misfit), for every eight pairs. A band must beat the toll to lengthen a chain.
    private const double Toll = 0.4;
    private const double Margin = 0.5;

    // Errors of the ground and the model do not average out over more pairs than this.
    private const double MostIndependentPairs = 40;

    // With less of the power in waves, the first lobe of J0 is no higher than the second would be.
    private const double LeastSignal = 0.3;

    /// <summary>The wavenumber of each band in rad/m, to about 1%, or null where it is in doubt.</summary>
    public static double?[] Track(BandData[] bands)
    {
        var (spacing, aperture) = bands[0].Resolution;
        var smallest = SmallestKrOfAperture / aperture;
        var count = (int)(Math.Log(LargestKrOfSpacing / spacing / smallest) / LogStep);
        var wavenumbers = Enumerable.Range(0, count).Select(i => smallest * Math.Exp(i * LogStep)).ToArray();
        var scores = Scores(bands, wavenumbers);
        var upward = BestChains(scores, +1);
        var downward = BestChains(scores, -1);
        var through = scores
            .Select((row, band) => row.Select((score, i) => upward[band][i] + downward[band][i] - score).ToArray())
            .ToArray();
        var best = through.Max(row => row.Max());
        return
        [
            .. through.Select((row, band) => Pick(row, scores[band], best) is { } i ? wavenumbers[i] : (double?)null),
        ];

        int? Pick(double[] chains, double[] own, double bestChain)
        {
            var top = Array.IndexOf(chains, chains.Max());
            var rivals = Enumerable
                .Range(0, count)
                .Where(i =>
                    Math.Abs(i - top) * LogStep > 0.1 && Math.Abs(wavenumbers[i] - wavenumbers[top]) * aperture > 2);
            var isSure =
                bestChain > 0
                && chains[top] > bestChain - 1e-6
                && rivals.All(i => chains[i] < chains[top] - Margin && own[i] < own[top] + Margin);
            return isSure ? top : null;
        }
    }

    private static double[][] Scores(BandData[] bands, double[] wavenumbers)
    {
        var scores = Array.ConvertAll(bands, _ => new double[wavenumbers.Length]);
        var j0 = new double[bands[0].Pairs.Length];
        var power = Array.ConvertAll(bands, band => band.Pairs.Sum(pair => pair.Real * pair.Real));
        var noise = Array.ConvertAll(bands, band => band.Pairs.Sum(pair => 0.03 * 0.03 + 0.5 / pair.Estimates));
        foreach (var (i, k) in wavenumbers.Index())
        {
            foreach (var pair in bands[0].Pairs)
            {
                j0[pair.Pair] = Bessel.InBand(0, k * pair.DistanceM);
            }

            foreach (var (at, band) in bands.Index())
            {
                if (Math.Tau * band.FrequencyHz / k is < Slowest or > Fastest)
                {
                    scores[at][i] = double.MinValue / 1e6;
                    continue;
                }

                double cross = 0,
                    model = 1e-12;
                foreach (ref readonly var pair in band.Pairs.AsSpan())
                {
                    cross += pair.Real * j0[pair.Pair];
                    model += j0[pair.Pair] * j0[pair.Pair];
                }

                var signal = Math.Clamp(cross / model, LeastSignal, 1);
                var misfit = Math.Max(0, power[at] - 2 * signal * cross + signal * signal * model);

                // Of two equal fits, the one that blames less on noise is the likelier.
                var doubt = (1 - signal) * (1 - signal) / 2;
                var weight = Math.Clamp(band.Pairs.Length, 8, MostIndependentPairs) / 8;
                scores[at][i] = weight * Math.Log((power[at] + noise[at]) / (misfit + noise[at])) - doubt - Toll;
            }
        }

        return scores;
    }

    // The best total of any chain that ends at each cell, coming from below (+1) or from above (−1).
    private static double[][] BestChains(double[][] scores, int direction)
    {
        var bandStep = Math.Log(2) / SpacBands.PerOctave / LogStep;
        var steps = Enumerable
            .Range(1, (int)(MostSlope * bandStep))
            .Where(step => step >= LeastSlope * bandStep)
            .Select(step => (Cells: step, Cost: 0.3 * Math.Pow(Math.Log(step / bandStep / 1.2), 2)))
            .ToArray();
        var chains = new double[scores.Length][];
        double[] previous = new double[scores[0].Length];
        foreach (
            var band in direction > 0
                ? Enumerable.Range(0, scores.Length)
                : Enumerable.Range(0, scores.Length).Reverse())
        {
            chains[band] = new double[previous.Length];
            for (var i = 0; i < previous.Length; i++)
            {
                var best = 0.0;
                foreach (var (cells, cost) in steps)
                {
                    var from = i - direction * cells;
                    best = (uint)from < previous.Length ? Math.Max(best, previous[from] - cost) : best;
                }

                chains[band][i] = best + scores[band][i];
            }

            previous = chains[band];
        }

        return chains;
    }
}
