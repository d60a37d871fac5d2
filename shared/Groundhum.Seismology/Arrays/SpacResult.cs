using System.Numerics;

namespace Groundhum.Seismology.Arrays;

public readonly record struct DispersionPoint(double FrequencyHz, double VelocityMS, double SigmaMS);

/// <summary>Rayleigh phase velocity where the array resolves it.</summary>
/// <param name="Dispersion">Empty, with <paramref name="NoCurveBecause"/>, where it resolves nothing.</param>
/// <param name="Coherencies">The pairs that were used.</param>
/// <param name="Settings">As used, with the defaults filled in.</param>
public sealed record SpacResult(
    IReadOnlyList<DispersionPoint> Dispersion,
    string? NoCurveBecause,
    ArrayResolution Resolution,
    Coherencies Coherencies,
    IReadOnlyList<StationUse> Stations,
    SpacSettings Settings,
    IReadOnlyList<DataWarning> Warnings);

/// <summary>How much of a placement's recording went into the result.</summary>
public sealed record StationUse(Placement Placement, int Windows, int WindowsUsed, string? LeftOutBecause);

/// <summary>The complex coherency of sensor pairs, on frequencies evenly spaced in logarithm.</summary>
/// <param name="Windows">The windows in which any pair recorded.</param>
/// <param name="Power">The shape of the spectrum: each band's geometric mean over stations and windows.</param>
public sealed record Coherencies(
    IReadOnlyList<double> FrequenciesHz,
    double WindowSeconds,
    int Windows,
    IReadOnlyList<double> Power,
    IReadOnlyList<PairCoherency> Pairs);

/// <param name="Coherency">From the lowest frequency up, as far as the slower of the two sensors reaches.</param>
public sealed record PairCoherency(Placement A, Placement B, int Windows, IReadOnlyList<Complex> Coherency)
{
    public double DistanceM { get; } = A.DistanceTo(B);

    /// <summary>From A to B, anticlockwise from east.</summary>
    internal double Angle { get; } = Math.Atan2(B.NorthM - A.NorthM, B.EastM - A.EastM);
}

/// <summary>The wavelengths that pairs of these lengths can measure.</summary>
public readonly record struct ArrayResolution(double ShortestSpacingM, double ApertureM)
{
    /// <summary>The shortest pair is then at the second zero of J0; beyond it, one lobe looks like the next.</summary>
    public double ShortestWavelengthM => Math.Tau * ShortestSpacingM / Bessel.Landmarks[2];

    /// <summary>The longest pair is then near kr = 2; below it, noise and velocity lower the coherency alike.</summary>
    public double LongestWavelengthM => 3 * ApertureM;

    internal bool Resolves(double wavenumber) =>
        Math.Tau / wavenumber >= ShortestWavelengthM && Math.Tau / wavenumber <= LongestWavelengthM;
}
