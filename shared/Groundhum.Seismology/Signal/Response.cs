using System.Numerics;

namespace Groundhum.Seismology.Signal;

/// <summary>What a sensor measures.</summary>
public enum GroundUnit
{
    /// <summary>m/s.</summary>
    Velocity,

    /// <summary>m/s².</summary>
    Acceleration,
}

/// <summary>From ground motion to counts: Gain · Π(s − zero) / Π(s − pole), with s = 2πif and roots in rad/s.</summary>
/// <param name="NoiseDensity">The sensor's own noise in ground units per √Hz, where it is known to matter.</param>
public sealed record Response(
    GroundUnit Unit,
    double Gain,
    IReadOnlyList<Complex> Zeros,
    IReadOnlyList<Complex> Poles,
    double? NoiseDensity = null)
{
    /// <summary>A moving coil: G·s² / (s² + 2hω₀s + ω₀²).</summary>
    public static Response Geophone(double naturalHz, double damping, double gain)
    {
        var (omega, root) = (Math.Tau * naturalHz, Complex.Sqrt(damping * damping - 1));
        return new Response(GroundUnit.Velocity, gain, [0, 0], [omega * (-damping + root), omega * (-damping - root)]);
    }

    /// <summary>Counts for one unit of what the sensor measures.</summary>
    public Complex At(double frequencyHz)
    {
        var s = new Complex(0, Math.Tau * frequencyHz);
        return Poles.Aggregate(Zeros.Aggregate((Complex)Gain, (all, zero) => all * (s - zero)), (all, pole) =>
            all / (s - pole));
    }

    /// <summary>Counts for 1 m/s, in which sensors of either kind can be compared.</summary>
    public Complex ToVelocityAt(double frequencyHz) =>
        Unit == GroundUnit.Velocity ? At(frequencyHz) : At(frequencyHz) * new Complex(0, Math.Tau * frequencyHz);

    public bool Equals(Response? other) =>
        other is not null
        && (Unit, Gain, NoiseDensity) == (other.Unit, other.Gain, other.NoiseDensity)
        && Zeros.SequenceEqual(other.Zeros)
        && Poles.SequenceEqual(other.Poles);

    public override int GetHashCode() => HashCode.Combine(Unit, Gain, Poles.Count);
}
