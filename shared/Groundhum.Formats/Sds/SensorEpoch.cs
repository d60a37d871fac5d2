using System.Numerics;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>A station's channels from a time until its next entry.</summary>
public sealed record SensorEpoch(
    int Version,
    string Station,
    UtcTime StartUtc,
    string Digitizer,
    IReadOnlyList<SensorChannel> Channels);

/// <param name="AzimuthDeg">Clockwise from north.</param>
/// <param name="DipDeg">−90 is up.</param>
/// <param name="Unit">"m/s" or "m/s^2"; null if the sensor is not known.</param>
/// <param name="Gain">Counts = ground motion · gain · Π(s − zero) / Π(s − pole).</param>
/// <param name="Zeros">Each as its real and imaginary part, in rad/s.</param>
public sealed record SensorChannel(
    string Id,
    double AzimuthDeg,
    double DipDeg,
    string? Unit,
    double Gain,
    double[][] Zeros,
    double[][] Poles,
    double? NoiseDensity)
{
    private const string Velocity = "m/s";
    private const string Acceleration = "m/s^2";

    public static SensorChannel Of(ChannelId id, double azimuthDeg, double dipDeg, Response? response) =>
        new(
            id.ToString(),
            azimuthDeg,
            dipDeg,
            response is null ? null
                : response.Unit == GroundUnit.Velocity ? Velocity
                : Acceleration,
            response?.Gain ?? 1,
            [.. response?.Zeros.Select(Parts) ?? []],
            [.. response?.Poles.Select(Parts) ?? []],
            response?.NoiseDensity);

    public Response? ToResponse() =>
        Unit is null
            ? null
            : new Response(
                Unit == Velocity ? GroundUnit.Velocity : GroundUnit.Acceleration,
                Gain,
                [.. Zeros.Select(root => new Complex(root[0], root[1]))],
                [.. Poles.Select(root => new Complex(root[0], root[1]))],
                NoiseDensity);

    internal bool IsSoundFor(string station) =>
        Id.Split('.') is [_, var own, _, _]
        && own == station
        && Unit is null or Velocity or Acceleration
        && Gain != 0
        && Zeros.Concat(Poles).All(root => root is [_, _]);

    private static double[] Parts(Complex root) => [root.Real, root.Imaginary];
}
