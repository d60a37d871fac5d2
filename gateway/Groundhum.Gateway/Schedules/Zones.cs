using System.Globalization;
using System.Security;
using System.Text.RegularExpressions;
using Groundhum.Protocol;
using Groundhum.Seismology;

namespace Groundhum.Gateway.Schedules;

/// <summary>Lists a time zone's offsets for nodes, from the gateway's own time zone database.</summary>
internal static partial class Zones
{
    // A gateway may have booted in 1970, so the list does not depend on its clock alone.
    private const int FirstYear = 2025;
    private const int YearsAhead = 10;
    private const long Day = 86_400;

    /// <exception cref="BadInputException">There is no such zone.</exception>
    public static ZoneOffsets Offsets(string name, int thisYear)
    {
        var (first, until) = (StartOf(FirstYear), StartOf(Math.Clamp(thisYear, FirstYear + 1, 2200) + YearsAhead + 1));
        var zone = Find(name);
        int OffsetAt(long second) => (int)zone.GetUtcOffset(DateTimeOffset.FromUnixTimeSeconds(second)).TotalSeconds;

        List<long> starts = [first];
        List<int> offsets = [OffsetAt(first)];
        for (var day = first + Day; day < until; day += Day)
        {
            if (OffsetAt(day) == offsets[^1])
            {
                continue;
            }

            var (before, after) = (day - Day, day);
            while (after - before > 1)
            {
                var middle = (before + after) / 2;
                (before, after) = OffsetAt(middle) == offsets[^1] ? (middle, after) : (before, middle);
            }

            starts.Add(after);
            offsets.Add(OffsetAt(after));
        }

        return new ZoneOffsets(starts, offsets, until);
    }

    private static long StartOf(int year) => new DateTimeOffset(year, 1, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeSeconds();

    private static TimeZoneInfo Find(string name)
    {
        try
        {
            if (FixedOffset().IsMatch(name))
            {
                var offset = TimeSpan.Parse(name.TrimStart('+'), CultureInfo.InvariantCulture);
                return TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);
            }

            return IanaName().IsMatch(name) ? TimeZoneInfo.FindSystemTimeZoneById(name) : throw Unknown(name);
        }
        catch (Exception error) when (error is TimeZoneNotFoundException or InvalidTimeZoneException
            or SecurityException or ArgumentException)
        {
            throw Unknown(name);
        }
    }

    private static BadInputException Unknown(string name) =>
        new($"the gateway knows no zone '{name}'; give a name such as Europe/Berlin, or an offset such as +05:30");

    [GeneratedRegex(@"\A[+-](0[0-9]|1[0-4]):[0-5][0-9]\z")]
    private static partial Regex FixedOffset();

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_+-]*(/[A-Za-z0-9_+-]+)*\z")]
    private static partial Regex IanaName();
}
