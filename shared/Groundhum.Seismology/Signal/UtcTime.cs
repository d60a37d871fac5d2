using System.Globalization;

namespace Groundhum.Seismology.Signal;

/// <summary>An instant in UTC, as whole nanoseconds since 1970 without leap seconds. Spans 1678 to 2261.</summary>
public readonly record struct UtcTime(long Nanoseconds) : IComparable<UtcTime>
{
    public const long NanosecondsPerSecond = 1_000_000_000;
    public const long NanosecondsPerDay = 86_400 * NanosecondsPerSecond;

    public static UtcTime MinValue { get; } = new(long.MinValue);

    public static UtcTime MaxValue { get; } = new(long.MaxValue);

    public DateOnly Date => DateOnly.FromDateTime(ToDateTime());

    public static UtcTime From(DateTimeOffset time) => new(checked((time - DateTimeOffset.UnixEpoch).Ticks * 100));

    public static UtcTime StartOf(DateOnly day) => From(new DateTimeOffset(day, TimeOnly.MinValue, TimeSpan.Zero));

    public static UtcTime Min(UtcTime a, UtcTime b) => a < b ? a : b;

    public static UtcTime Max(UtcTime a, UtcTime b) => a > b ? a : b;

    /// <summary>Reads a date or time that starts with its year. Without an offset it is taken as UTC.</summary>
    /// <exception cref="BadInputException">The text is no such time; 01/02/2024 is refused as ambiguous.</exception>
    public static UtcTime Parse(string text)
    {
        var trimmed = text.Trim();
        var bare = trimmed.EndsWith("UTC", StringComparison.OrdinalIgnoreCase) ? trimmed[..^3] : trimmed;
        const DateTimeStyles styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;
        string[] compact = ["yyyyMMdd", "yyyyMMdd'T'HHmmssK", "yyyyMMdd'T'HHmmK"];
        var culture = CultureInfo.InvariantCulture;
        if (bare.Length >= 8
            && bare.Take(4).All(char.IsAsciiDigit)
            && (DateTimeOffset.TryParse(bare, culture, styles, out var time)
                || DateTimeOffset.TryParseExact(bare, compact, culture, styles, out time))
            && time.Year is > 1678 and < 2262)
        {
            return From(time);
        }

        throw new BadInputException($"'{trimmed}' is not a time; write it year first, as in 2017-06-09T22:30:00Z");
    }

    public UtcTime AddSeconds(double seconds) => new(Nanoseconds + (long)Math.Round(seconds * NanosecondsPerSecond));

    public double SecondsSince(UtcTime earlier) =>
        (double)((Int128)Nanoseconds - earlier.Nanoseconds) / NanosecondsPerSecond;

    /// <summary>The nearest whole multiple of a step in nanoseconds.</summary>
    public UtcTime RoundTo(long step)
    {
        var shifted = Nanoseconds + step / 2;
        return new UtcTime(shifted - ((shifted % step) + step) % step);
    }

    public DateTime ToDateTime() => DateTime.UnixEpoch.AddTicks(Nanoseconds / 100);

    public int CompareTo(UtcTime other) => Nanoseconds.CompareTo(other.Nanoseconds);

    /// <summary>ISO 8601 to the microsecond.</summary>
    public override string ToString() =>
        RoundTo(1000).ToDateTime().ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture);

    public static bool operator <(UtcTime a, UtcTime b) => a.Nanoseconds < b.Nanoseconds;

    public static bool operator >(UtcTime a, UtcTime b) => a.Nanoseconds > b.Nanoseconds;

    public static bool operator <=(UtcTime a, UtcTime b) => a.Nanoseconds <= b.Nanoseconds;

    public static bool operator >=(UtcTime a, UtcTime b) => a.Nanoseconds >= b.Nanoseconds;
}
