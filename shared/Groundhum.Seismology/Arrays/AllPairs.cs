namespace Groundhum.Seismology.Arrays;

/// <summary>
/// Fits every band on the tracked branch, and keeps those that can be trusted. All methods start here.
/// </summary>
internal static class AllPairs
{
    // Below this share of the power, what is coherent may as well be another mode or a local source.
    private const double LeastSignal = 0.25;

    /// <returns>The fits, and whether the waves come mostly from one side.</returns>
    public static (BandFit?[] Fits, bool IsOneSided) Fit(BandData[] bands)
    {
        var wavenumbers = Branch.Track(bands);
        var (signal, signalSigma) = SignalPrior(bands, wavenumbers);
        var starts = wavenumbers
            .Select(
                (k, at) =>
                    k is null
                        ? (Wavefield?)null
                        : new(k.Value, signal, Wavefield.MeasureUnevenness(bands, wavenumbers, at)))
            .ToArray();
        var resolved = starts
            .OfType<Wavefield>()
            .Where(field => bands[0].Resolution.Resolves(field.Wavenumber))
            .ToList();
        var oneSided = resolved.Count(field => field.IsOneSided);
        var fits = new BandFit?[bands.Length];

        // Along a line, waves from one side show only an apparent velocity, also in bands too weak to show the side.
        if (IsALine(bands[0]) && oneSided > resolved.Count / 8)
        {
            return (fits, true);
        }

        foreach (var (at, band) in bands.Index())
        {
            if (
                starts[at] is { } start
                && !Leakage.Spoils(bands, at)
                && BandFit.Solve(band, start, signalSigma) is { } fit
                && fit.Field.Signal >= Math.Max(LeastSignal, 2 * fit.SignalSigma))
            {
                fits[at] = fit;
            }
        }

        BandFit?[] kept =
        [
            .. fits.Select((fit, at) => fit is not null && AgreesWithNeighbours(fits, at, fit) ? fit : null),
        ];
        EndAtFirstBreakPastAliasing(bands, kept);
        return (kept, oneSided > resolved.Count / 2);
    }

    public static IEnumerable<DispersionPoint> Curve(BandData[] bands, BandFit?[] fits) =>
        Estimate.Curve(bands, Array.ConvertAll(fits, fit => fit?.Estimate));

    public static bool IsALine(BandData band) =>
        double.Hypot(
            band.Pairs.Average(pair => Math.Cos(2 * pair.Angle)),
            band.Pairs.Average(pair => Math.Sin(2 * pair.Angle))) > 0.95;

    // Under two shortest spacings to a wavelength, no pair is on J0's first branch, and only the unbroken chain of
    // bands from below vouches for a minimum.
    private static void EndAtFirstBreakPastAliasing(BandData[] bands, BandFit?[] fits)
    {
        for (var at = 2; at < fits.Length; at++)
        {
            if (
                fits[at]?.Field.Wavenumber * bands[at].Resolution.ShortestSpacingM > Math.PI
                && fits[at - 1] is null
                && fits[at - 2] is null)
            {
                fits[at] = null;
            }
        }
    }

    // Pairs of several lengths measure A in every band. Pairs of one length show it only where J0 is flat, on its
    // top and in its first trough, and in between it must be taken to lie near those two values.
    private static (double Mean, double Sigma) SignalPrior(BandData[] bands, double?[] wavenumbers)
    {
        var (spacing, aperture) = bands[0].Resolution;
        if (aperture > 1.5 * spacing)
        {
            return (0.9, 0.25);
        }

        var means = Array.ConvertAll(bands, band => band.Pairs.Average(pair => pair.Real));
        var top = Math.Clamp(means.Max(), LeastSignal, 1);
        var trough = Enumerable
            .Range(0, bands.Length)
            .Where(at => Math.Abs((wavenumbers[at] ?? 0) * aperture - Bessel.Landmarks[1]) < 0.4)
            .Select(at =>
                means[at] / bands[at].Pairs.Average(p => Bessel.InBand(0, wavenumbers[at]!.Value * p.DistanceM)))
            .DefaultIfEmpty(0.8 * top)
            .Average();
        trough = Math.Clamp(trough, 0, 1);
        return ((top + trough) / 2, 0.03 + Math.Abs(top - trough) / 2 + (1 - top) / 2);
    }

    // A machine's line or a chance fit shows as a lone point, or as one off the line through its neighbours.
    private static bool AgreesWithNeighbours(BandFit?[] fits, int at, BandFit fit)
    {
        var near = Enumerable
            .Range(at - 3, 7)
            .Where(i => i != at && (uint)i < fits.Length && fits[i] is not null)
            .ToList();
        var predictions = near.SelectMany(i =>
                near.Where(j => j > i).Select(j => double.Lerp(LogK(i), LogK(j), (double)(at - i) / (j - i))))
            .Order()
            .ToList();
        return near.Count >= 2
            && Math.Abs(predictions[predictions.Count / 2] - LogK(at)) < 0.04 + 2 * Math.Sqrt(fit.Estimate.Variance);

        double LogK(int band) => fits[band]!.Estimate.LogK;
    }
}
