using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Arrays;

/// <summary>Rayleigh phase velocity from the coherency of vertical sensor pairs (Aki 1957).</summary>
public static class Spac
{
    /// <exception cref="BadInputException">
    /// No pair of stations shares a usable window; the message says why.
    /// </exception>
    public static SpacResult Compute(ArrayLayout layout, IReadOnlyList<Channel> channels, SpacSettings settings) =>
        new SpacAnalysis(layout, settings).Update(channels);

    internal static (List<DispersionPoint> Points, string? NoCurveBecause) Curve(
        Coherencies coherencies,
        SpacSettings settings,
        List<DataWarning> warnings)
    {
        var bands = BandData.From(coherencies);
        var (fits, isOneSided) = AllPairs.Fit(bands);
        var all = settings.Method switch
        {
            SpacMethod.Rings => Rings.Curve(bands, fits),
            SpacMethod.Zeros => Zeros.Curve(bands, fits),
            _ => AllPairs.Curve(bands, fits),
        };
        var resolved = all.Where(point =>
                bands
                    .MinBy(band => Math.Abs(band.FrequencyHz - point.FrequencyHz))!
                    .Resolution.Resolves(Math.Tau * point.FrequencyHz / point.VelocityMS))
            .ToList();
        var certain = resolved.FindAll(point => point.SigmaMS <= settings.LargestRelativeSigma * point.VelocityMS);
        var points = certain.FindAll(point =>
            !(point.FrequencyHz < settings.LowHz || point.FrequencyHz > settings.HighHz));

        if (isOneSided)
        {
            warnings.Add(
                new DataWarning(
                    WarningCode.DirectionalField,
                    null,
                    "the waves come mostly from one side; sigma allows for it, and pairs in more directions or "
                        + "a quieter hour would narrow it"));
        }

        var limits = bands[0].Resolution;
        return (
            points,
            points.Count > 0 ? null
            : certain.Count > 0
                ? $"the array resolves only {certain[0].FrequencyHz:0.##} to {certain[^1].FrequencyHz:0.##} Hz"
            : isOneSided && AllPairs.IsALine(bands[0])
                ? "the sensors stand in a line and the waves come from one side; add a sensor off the line"
            : resolved.Count > 0
                ? $"no velocity is known to {settings.LargestRelativeSigma:0.#%} (the best is known to "
                    + $"{resolved.Min(point => point.SigmaMS / point.VelocityMS):0.#%}); check positions and clocks, record "
                    + "longer, add pairs in other directions, or accept a larger sigma"
                    + (settings.Method == SpacMethod.Fit ? "" : "; the method 'fit' needs less")
            : $"no one velocity explains the coherencies at wavelengths of {limits.ShortestWavelengthM:0.#} to "
                + $"{limits.LongestWavelengthM:0.#} m, which this array resolves; check positions and clocks");
    }
}
