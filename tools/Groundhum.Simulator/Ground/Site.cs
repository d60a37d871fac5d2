namespace Groundhum.Simulator.Ground;

/// <summary>A site as the answers that a survey should find there, and the noise that hides them.</summary>
/// <param name="RayleighVelocity">Phase velocity in m/s at a frequency in Hz.</param>
/// <param name="Hv">The amplitude of each horizontal over that of the vertical, at a frequency in Hz.</param>
public sealed record Site(Func<double, double> RayleighVelocity, Func<double, double> Hv)
{
    public const double BuiltInResonanceHz = 2;

    /// <summary>About 25 m of soil on soft rock: 650 m/s falling to 180 m/s, and a resonance at 2 Hz.</summary>
    public static Site BuiltIn { get; } = new(
        hz => 180 + 470 / (1 + Math.Pow(hz / 3.2, 3)),
        hz => 1 + 4 * Math.Exp(-Math.Pow(Math.Log(hz / BuiltInResonanceHz) / 0.25, 2)));

    /// <summary>The power of each sensor's own noise over that of the waves, at a frequency in Hz.</summary>
    public Func<double, double> IncoherentNoise { get; init; } = _ => 0.05;

    /// <summary>The share of the waves that come from within 20° of one direction.</summary>
    public double OneSidedShare { get; init; }

    /// <summary>Vehicles on a straight road that passes the array.</summary>
    public double VehiclesPerMinute { get; init; } = 0.25;

    /// <summary>Ground motion ends here, in Hz; by default at 0.45 of the sample rate.</summary>
    public double? HighestHz { get; init; }
}
