namespace Groundhum.Node.Timing;

public sealed record GpsClockSettings
{
    /// <summary>
    /// No recording is older than this. An earlier date comes from a receiver whose week number has rolled over, and
    /// is moved on by 1024 weeks until it is not earlier.
    /// </summary>
    public DateOnly EarliestDate { get; init; } = new(2025, 1, 1);

    /// <summary>The receiver keeps its leap-second count on a backup battery, so its first second is right.</summary>
    public bool HasBackupBattery { get; init; }

    /// <summary>
    /// How fast the crystal's rate may move: twice the 0.1 ppm a minute that a node is specified for. Uncertainties
    /// away from pulses rest on it, so raise it for a box that is exposed to sun and cloud.
    /// </summary>
    public double MostDriftPpmPerMinute { get; init; } = 0.2;

    /// <summary>How far the rate may move in an outage, however long: a day's swing of temperature.</summary>
    public double MostWanderPpm { get; init; } = 20;

    /// <summary>
    /// A bound on the usual interrupt latency, which pulses cannot reveal. It counts in the uncertainty but is not
    /// taken off the time, because data-ready edges are late by as much.
    /// </summary>
    public double LatencySeconds { get; init; } = 8e-6;

    internal double MostDriftPerSecond => MostDriftPpmPerMinute * 1e-6 / 60;

    internal double MostWander => MostWanderPpm * 1e-6;
}
