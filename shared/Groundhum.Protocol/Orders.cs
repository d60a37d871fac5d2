using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <summary>What the gateway wants of a node. It rides back on every reply to health.</summary>
/// <param name="Schedule">Null leaves the node with the one that it has.</param>
/// <param name="ScheduleId">Changes whenever the schedule or its offsets do.</param>
/// <param name="Offsets">Those of the schedule's zone, so that a node needs no time zone database.</param>
/// <param name="SentUtc">By the gateway's clock, which only a node with no clock of its own goes by.</param>
public sealed record Orders(
    Schedule? Schedule = null,
    string? ScheduleId = null,
    ZoneOffsets? Offsets = null,
    UtcTime? SentUtc = null);

/// <summary>When to record. The kind is text, so that a node can read one that it does not know.</summary>
/// <param name="FromUtc">Nothing is recorded before this.</param>
/// <param name="UntilUtc">Nothing is recorded from this on.</param>
/// <param name="Minutes">The length of each hourly or nightly recording, in elapsed time.</param>
/// <param name="AtMinute">Where an hourly recording starts in the UTC hour; 0 if not given.</param>
/// <param name="At">Where a nightly recording starts in the local day, as 22:30.</param>
/// <param name="Zone">An IANA name, or a fixed offset such as +05:30.</param>
public sealed record Schedule(
    string? Kind = null,
    UtcTime? FromUtc = null,
    UtcTime? UntilUtc = null,
    int? Minutes = null,
    int? AtMinute = null,
    string? At = null,
    string? Zone = null)
{
    public const string Continuous = "continuous";
    public const string Span = "span";
    public const string Hourly = "hourly";
    public const string Nightly = "nightly";
}

/// <summary>Local time less UTC: each offset holds from its time to the next, and the first also before.</summary>
/// <param name="UntilUnixS">Later changes of the clocks are not listed.</param>
public sealed record ZoneOffsets(IReadOnlyList<long> FromUnixS, IReadOnlyList<int> OffsetS, long UntilUnixS);

/// <summary>What a node says of the schedule that it keeps.</summary>
/// <param name="Id">The <see cref="Orders.ScheduleId"/> of the one on its card.</param>
/// <param name="Summary">What it does, in words.</param>
/// <param name="Problem">Why that is not what it was told.</param>
public sealed record ScheduleStatus(string? Id = null, string? Summary = null, string? Problem = null);
