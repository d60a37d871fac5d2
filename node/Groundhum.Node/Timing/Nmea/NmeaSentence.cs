using Groundhum.Seismology.Arrays;

namespace Groundhum.Node.Timing.Nmea;

public enum SentenceKind
{
    Rmc,
    Zda,
    Gga,
    Gns,

    /// <summary>u-blox's $PUBX,04, of which only the source of the leap-second count is read.</summary>
    UbloxTime,
}

/// <summary>What one sentence says. What it leaves empty or does not carry is null.</summary>
public readonly record struct NmeaSentence(SentenceKind Kind)
{
    /// <summary>Since midnight; 86 400 000 and up in a leap second.</summary>
    public int? MillisecondOfDay { get; init; }

    /// <summary>As sent, so perhaps 1024 weeks behind. Two-digit years run from 1980 to 2079.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>True only for a fix from satellites: not an estimated, manual or simulated one.</summary>
    public bool? HasFix { get; init; }

    public int? Satellites { get; init; }

    public GeoPoint? Position { get; init; }

    /// <summary>Above mean sea level.</summary>
    public double? ElevationM { get; init; }

    /// <summary>True if the count came from the satellites, false if it is the firmware's default.</summary>
    public bool? KnowsLeapCount { get; init; }
}
