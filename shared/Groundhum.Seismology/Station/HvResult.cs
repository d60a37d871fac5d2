using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Station;

/// <summary>The H/V curve of one sensor and what it says of the site.</summary>
/// <param name="Peak">The resonance, or null with <paramref name="NoPeakBecause"/>.</param>
/// <param name="Sesame">The criteria for that peak, or else for the highest one; null if the curve has none.</param>
/// <param name="Settings">As used, with the defaults filled in.</param>
public sealed record HvResult(
    string Station,
    UtcSpan Span,
    int Windows,
    int WindowsUsed,
    IReadOnlyList<HvPoint> Curve,
    HvPeak? Peak,
    string? NoPeakBecause,
    SesameCriteria? Sesame,
    IReadOnlyList<LeftOutSpan> LeftOut,
    HvSettings Settings,
    IReadOnlyList<DataWarning> Warnings);

/// <param name="Hv">The lognormal median over windows.</param>
/// <param name="SigmaLn">The standard deviation of its natural logarithm; NaN from a single window.</param>
public readonly record struct HvPoint(double FrequencyHz, double Hv, double SigmaLn);

/// <param name="SigmaHz">The standard deviation of the windows' own peaks; NaN from a single window.</param>
/// <param name="SigmaLn">The same for their natural logarithm.</param>
public sealed record HvPeak(double FrequencyHz, double Amplitude, double SigmaHz, double SigmaLn);

public readonly record struct LeftOutSpan(UtcSpan Span, WindowFault Reason);
