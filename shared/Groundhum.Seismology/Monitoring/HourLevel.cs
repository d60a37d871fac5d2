using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Monitoring;

/// <summary>The amplitude of one channel in one band during one UTC hour.</summary>
/// <param name="MiddleUtc">The mean time of its windows, which is off the half hour if only a part is recorded.</param>
/// <param name="Unit"><see cref="GroundVelocity"/> if the sensor is known, and else <see cref="Counts"/>.</param>
/// <param name="DurationS">How much of the hour was usable.</param>
public sealed record HourLevel(
    string Id, double LowHz, double HighHz, UtcTime MiddleUtc, double Rms, string Unit, double DurationS)
{
    public const string GroundVelocity = "m/s";
    public const string Counts = "counts";
}
