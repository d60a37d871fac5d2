using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Station;

public sealed record SpectrumSettings
{
    /// <summary>By default 60 s, longer for slow channels and shorter for short records.</summary>
    public double? WindowSeconds { get; init; }

    /// <summary>The Konno-Ohmachi bandwidth b.</summary>
    public double Smoothing { get; init; } = 40;

    /// <summary>By default five periods to a window.</summary>
    public double? LowHz { get; init; }

    /// <summary>By default 0.8 of the Nyquist frequency.</summary>
    public double? HighHz { get; init; }

    /// <exception cref="BadInputException">A setting is out of range.</exception>
    public void Validate() => Limits.RequireSpectral(WindowSeconds, Smoothing, LowHz, HighHz);
}

/// <summary>The mean density over windows, and its 10th, 50th and 90th percentiles.</summary>
public readonly record struct SpectrumPoint(double FrequencyHz, double Psd, double P10, double P50, double P90);

/// <summary>The power spectral density of a channel.</summary>
/// <param name="IsGroundVelocity">In (m/s)²/Hz, because the sensor is known; otherwise in counts²/Hz.</param>
/// <param name="Settings">As used, with the defaults filled in.</param>
public sealed record PowerSpectrum(
    ChannelId Id,
    bool IsGroundVelocity,
    int Windows,
    IReadOnlyList<SpectrumPoint> Curve,
    SpectrumSettings Settings,
    IReadOnlyList<DataWarning> Warnings)
{
    /// <summary>
    /// The highest peak of the median that falls by 3 dB on both sides, or null. A rise to the band's edge, as from
    /// noise below a geophone's corner, is no peak.
    /// </summary>
    public double? PredominantFrequencyHz =>
        Curve
            .Index()
            .OrderByDescending(point => point.Item.P50)
            .Where(point =>
                Falls(Curve.Take(point.Index).Reverse(), point.Item.P50)
                && Falls(Curve.Skip(point.Index + 1), point.Item.P50))
            .Select(point => (double?)point.Item.FrequencyHz)
            .FirstOrDefault();

    private static bool Falls(IEnumerable<SpectrumPoint> side, double top) =>
        side.TakeWhile(point => point.P50 <= top).Any(point => point.P50 < top / 2);
}
