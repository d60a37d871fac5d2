using MathNet.Numerics.Statistics;

namespace Groundhum.Seismology.Station;

/// <summary>The median f0 of a site's stations and their standard deviation, or why there is none.</summary>
public readonly record struct SiteResonance(double? F0Hz, double? SigmaHz, string? NoneBecause)
{
    // Peaks farther apart than this factor are different resonances, not one with scatter.
    private const double SamePeakFactor = 1.5;

    /// <summary>At least half of the stations must show the same peak.</summary>
    /// <param name="stationPeaksHz">Null for a station with no clear peak.</param>
    public static SiteResonance Of(IReadOnlyList<double?> stationPeaksHz)
    {
        var peaks = stationPeaksHz.OfType<double>().ToList();
        var median = peaks.Median();
        var agreeing = peaks.FindAll(hz => Math.Abs(Math.Log(hz / median)) < Math.Log(SamePeakFactor));
        var none =
            stationPeaksHz.Count == 0 ? "no station has an H/V curve"
            : 2 * peaks.Count < stationPeaksHz.Count
                ? $"{peaks.Count} of {stationPeaksHz.Count} stations show a clear peak"
            : 2 * agreeing.Count < stationPeaksHz.Count
                ? $"the stations' peaks differ, from {peaks.Min():0.00} to {peaks.Max():0.00} Hz"
            : null;
        return none is null ? new(agreeing.Median(), agreeing.StandardDeviation(), null) : new(null, null, none);
    }
}
