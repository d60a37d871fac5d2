namespace Groundhum.Seismology;

/// <summary>Something in the data that a result worked around, and that its reader should know.</summary>
public sealed record DataWarning(WarningCode Code, string? Station, string Message);

/// <summary>The kinds of warning. Scripts see these names in snake_case.</summary>
public enum WarningCode
{
    /// <summary>Samples are missing, or two recordings overlap.</summary>
    Gap,
    Clipped,
    DeadChannel,
    ReversedPolarity,

    /// <summary>The recorder marked the time of some samples as doubtful.</summary>
    PoorTiming,
    IncoherentStation,
    DirectionalField,
    MachineLine,
    ShortRecord,
    DamagedRecord,

    /// <summary>A station lacks a position, data or a component.</summary>
    UnmatchedStation,

    /// <summary>So many windows hold transients that the milder ones had to be kept.</summary>
    Transients,

    /// <summary>The record is little above the sensor's own noise.</summary>
    SensorNoise,
}
