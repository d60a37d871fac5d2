namespace Groundhum.Protocol;

/// <summary>What the gateway wants of a node. It rides back on every reply to health.</summary>
public sealed record Orders;

/// <summary>What a node says of the schedule that it keeps.</summary>
public sealed record ScheduleStatus;
