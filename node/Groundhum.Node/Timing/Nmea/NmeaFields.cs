using Groundhum.Seismology.Arrays;

namespace Groundhum.Node.Timing.Nmea;

/// <summary>The fields of one sentence, numbered from its address. One that is absent or malformed is null.</summary>
internal readonly ref struct NmeaFields
{
    // GPS time began in 1980, and a receiver that is 1024 weeks behind may show any year since.
    private const int FirstYear = 1980;

    // Within the span of UtcTime.
    private const int LastYear = 2200;

    // More than this would overflow a long.
    private const int MostDigits = 18;

    private readonly ReadOnlySpan<byte> body;
    private readonly ReadOnlySpan<int> ends;

    /// <param name="room">Takes the end of each field; fields beyond its length are not read.</param>
    public NmeaFields(ReadOnlySpan<byte> body, Span<int> room)
    {
        var count = 0;
        for (var at = 0; at <= body.Length && count < room.Length; at++)
        {
            if (at == body.Length || body[at] == ',')
            {
                room[count++] = at;
            }
        }

        this.body = body;
        ends = room[..count];
    }

    public ReadOnlySpan<byte> this[int field] => field < ends.Length ? body[(ends[field - 1] + 1)..ends[field]] : [];

    public int? Whole(int field) => Whole(this[field]);

    public double? Number(int field) =>
        this[field] is [(byte)'-', .. var rest] ? -Unsigned(rest) : Unsigned(this[field]);

    /// <summary>From hhmmss.sss.</summary>
    public int? MillisecondOfDay(int field)
    {
        var text = this[field];
        return text.Length >= 6
            && (text.Length == 6 || text[6] == '.')
            && Whole(text[..2]) is int hour and < 24
            && Whole(text[2..4]) is int minute and < 60
            && Unsigned(text[4..]) is double second
            && second < (hour == 23 && minute == 59 ? 61 : 60)
                ? (hour * 60 + minute) * 60_000 + (int)(second * 1000 + 1e-6)
                : null;
    }

    /// <summary>From ddmmyy.</summary>
    public DateOnly? ShortDate(int field) => this[field].Length == 6 && Whole(field) is int digits
        ? Date(FirstYear + (digits % 100 + 100 - FirstYear % 100) % 100, digits / 100 % 100, digits / 10_000)
        : null;

    /// <summary>From the three fields dd, mm, yyyy.</summary>
    public DateOnly? LongDate(int field) => Date(Whole(field + 2) ?? 0, Whole(field + 1) ?? 0, Whole(field) ?? 0);

    /// <summary>From the four fields ddmm.mm, N or S, dddmm.mm, E or W.</summary>
    public GeoPoint? Position(int field) =>
        Degrees(field, 'N', 'S') is double north and >= -90 and <= 90
        && Degrees(field + 2, 'E', 'W') is double east and >= -180 and <= 180
            ? new GeoPoint(north, east)
            : null;

    private double? Degrees(int field, char positive, char negative) =>
        Unsigned(this[field]) is double value
        && value % 100 is var minutes and < 60
        && this[field + 1] is [var side]
        && (side == positive || side == negative)
            ? (side == positive ? 1 : -1) * (Math.Floor(value / 100) + minutes / 60)
            : null;

    private static DateOnly? Date(int year, int month, int day) =>
        year is >= FirstYear and <= LastYear && month is >= 1 and <= 12
        && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;

    private static int? Whole(ReadOnlySpan<byte> text) =>
        !text.Contains((byte)'.') && Unsigned(text) is double value and <= int.MaxValue ? (int)value : null;

    private static double? Unsigned(ReadOnlySpan<byte> text)
    {
        if (text.Length is 0 or > MostDigits || text[0] == '.')
        {
            return null;
        }

        var (digits, scale) = (0L, 0L);
        foreach (var character in text)
        {
            if (char.IsAsciiDigit((char)character))
            {
                digits = digits * 10 + (character - '0');
                scale *= 10;
            }
            else if (character == '.' && scale == 0)
            {
                scale = 1;
            }
            else
            {
                return null;
            }
        }

        return (double)digits / Math.Max(scale, 1);
    }
}
