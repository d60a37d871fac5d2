using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Station;

/// <summary>How the two horizontal amplitude spectra become one, bin by bin and before smoothing.</summary>
public enum HorizontalMean
{
    /// <summary>√(N·E), as hvsrpy does.</summary>
    Geometric,

    /// <summary>√((N² + E²) / 2), as Geopsy does.</summary>
    Quadratic,
}

/// <summary>Whether windows with transients are left out.</summary>
public enum Rejection
{
    Auto,
    None,
}

public sealed record HvSettings
{
    public double WindowSeconds { get; init; } = 60;

    /// <summary>The Konno-Ohmachi bandwidth b; a smaller one smooths more.</summary>
    public double Smoothing { get; init; } = 40;

    public Rejection Reject { get; init; } = Rejection.Auto;

    public HorizontalMean Horizontal { get; init; } = HorizontalMean.Geometric;

    /// <summary>By default 12 periods to a window (0.2 Hz at 60 s); SESAME asks for more than 10.</summary>
    public double? LowHz { get; init; }

    /// <summary>By default 20 Hz, above which coupling outweighs the site, or what the rate allows.</summary>
    public double? HighHz { get; init; }

    /// <exception cref="BadInputException">A setting is out of range.</exception>
    public void Validate() => Limits.RequireSpectral(WindowSeconds, Smoothing, LowHz, HighHz);
}
