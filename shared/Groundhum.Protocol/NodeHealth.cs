using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <param name="SamplesRecorded">Over all channels, since the node last started.</param>
/// <param name="BacklogBytes">Archive bytes that the gateway has not acknowledged.</param>
public sealed record NodeHealth(string Version, long SamplesRecorded, long BacklogBytes, UtcTime? LastSampleUtc);

/// <param name="GatewayId">Changes when the gateway's store is replaced; the node then offers everything again.</param>
public sealed record HealthReply(string GatewayId);
