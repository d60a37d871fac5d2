using Groundhum.Protocol;

namespace Groundhum.Node.Scheduling;

/// <summary>Local time from the offsets that came with a schedule. Times are seconds since 1970.</summary>
internal sealed class LocalClock
{
    private const int MostOffsetSeconds = 18 * 3600;

    private readonly long[] starts;
    private readonly int[] offsets;

    private LocalClock(ZoneOffsets zone) =>
        (starts, offsets, KnownUntil) = ([.. zone.FromUnixS], [.. zone.OffsetS], zone.UntilUnixS);

    public long KnownUntil { get; }

    /// <returns>Null if the offsets are missing or make no sense.</returns>
    public static LocalClock? From(ZoneOffsets? zone) =>
        zone is { FromUnixS.Count: > 0, OffsetS: not null }
        && zone.FromUnixS.Count == zone.OffsetS.Count
        && zone.OffsetS.All(offset => offset is >= -MostOffsetSeconds and <= MostOffsetSeconds)
        && zone.FromUnixS.Zip(zone.FromUnixS.Skip(1).Append(zone.UntilUnixS)).All(pair => pair.First < pair.Second)
            ? new LocalClock(zone)
            : null;

    public int OffsetAt(long utc)
    {
        var found = Array.BinarySearch(starts, utc);
        return offsets[found >= 0 ? found : Math.Max(0, ~found - 1)];
    }

    /// <summary>
    /// A local time that comes twice is taken the first time. One that is skipped is read by the clock as it was
    /// before the change, so that no night is left out.
    /// </summary>
    public long ToUtc(long local)
    {
        var at = 0;
        while (at + 1 < starts.Length && local - Math.Max(offsets[at], offsets[at + 1]) >= starts[at + 1])
        {
            at++;
        }

        return local - offsets[at];
    }
}
