using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <param name="SamplesRecorded">Over all channels, since the node last started.</param>
/// <param name="BacklogBytes">Archive bytes that the gateway has not acknowledged.</param>
public sealed record NodeHealth(
    string Version,
    long SamplesRecorded,
    long BacklogBytes,
    UtcTime? LastSampleUtc,
    InstrumentHealth? Instruments = null,
    CardHealth? Card = null,
    ScheduleStatus? Schedule = null);

/// <summary>What a node's own chips and receiver say. A node that is fed timed samples has none.</summary>
/// <param name="Problems">Each names a part, what was found, and what to look at.</param>
/// <param name="TimingUncertaintyS">Of the latest samples in the archive.</param>
/// <param name="WaitingS">Seconds of samples that wait on the disk for their time.</param>
/// <param name="GpsUtc">The time now, to a second or two, if the node is sure of it.</param>
public sealed record InstrumentHealth(
    IReadOnlyList<string> Problems,
    bool HasFix,
    int Satellites,
    double? Latitude,
    double? Longitude,
    double? TimingUncertaintyS,
    double WaitingS,
    long MissedConversions,
    long BadFrames,
    long ChipRestarts,
    UtcTime? GpsUtc = null,
    double? BatteryV = null,
    double? BatteryA = null,
    double? PressurePa = null,
    double? TemperatureC = null);

/// <param name="HoursLeft">Of recording, if nothing more is acknowledged; null until the pace is known.</param>
/// <param name="Problem">Set from some hours before the card is full.</param>
public sealed record CardHealth(long FreeBytes, double? HoursLeft, bool IsFull, string? Problem);

/// <param name="GatewayId">Changes when the gateway's store is replaced; the node then offers everything again.</param>
public sealed record HealthReply(string GatewayId, Orders? Orders = null);
