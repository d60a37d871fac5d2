using Groundhum.Seismology.Arrays;

namespace Groundhum.Node.Timing;

/// <summary>Why a pulse was not used.</summary>
public enum PulseRejection
{
    /// <summary>The receiver had no fix, had only just got one, or was not heard from.</summary>
    NoFix,

    /// <summary>The fix was reported lost, or the sentences stopped, within seconds after it.</summary>
    FixLost,

    /// <summary>It came within milliseconds after another: ringing on the wire.</summary>
    Echo,

    /// <summary>It was not a whole number of seconds from the others.</summary>
    OffBeat,

    /// <summary>It was on the beat but far from the fit, as after a slow interrupt.</summary>
    Outlier,
}

/// <param name="MeanPosition">The mean of all fixes so far.</param>
/// <param name="CrystalErrorPpm">Positive if the board's clock runs fast.</param>
/// <param name="Problem">Why time is not settling, and what to look at; null while it is.</param>
public sealed record GpsStatus(
    bool HasFix,
    int Satellites,
    GeoPoint? MeanPosition,
    double? MeanElevationM,
    long PulsesUsed,
    IReadOnlyDictionary<PulseRejection, long> PulsesRejected,
    long BadChecksums,
    bool IsSecondSure,
    double? CrystalErrorPpm,
    string? Problem);
