using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <summary>
/// The kinds of document that a node publishes. A later one of the same kind and key replaces the earlier.
/// </summary>
public static class Documents
{
    /// <summary>A <see cref="StationSummary"/>.</summary>
    public const string Summary = "summary";

    /// <summary>A <see cref="NodeEvent"/>.</summary>
    public const string Events = "events";

    public const string Hours = "hours";
    public const string Daily = "daily";

    /// <summary>In the order in which they are sent.</summary>
    public static IReadOnlyList<string> Kinds { get; } = [Events, Summary, Daily, Hours];

    /// <summary>A key that sorts by time.</summary>
    public static string KeyOf(UtcTime time) => time.ToString().Replace("-", "").Replace(":", "");
}

/// <summary>Something that happened to a node.</summary>
/// <param name="Utc">By GPS if the node had the time, and else by its system clock.</param>
/// <param name="Kind">Such as "start", "stop", "gap", "repair", "card", "part", "schedule" or "battery".</param>
/// <param name="FromUtc">For a gap, the time of the first missing sample.</param>
/// <param name="UntilUtc">For a gap, the time of the next sample that is there.</param>
public sealed record NodeEvent(
    UtcTime Utc,
    string Kind,
    string Message,
    UtcTime? FromUtc = null,
    UtcTime? UntilUtc = null);
