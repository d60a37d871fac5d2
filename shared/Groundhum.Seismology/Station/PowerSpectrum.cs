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
    /// <summary>Where the median density is highest.</summary>
    public double PredominantFrequencyHz => Curve.MaxBy(point => point.P50).FrequencyHz;
}
