using Groundhum.Protocol;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Scheduling;

/// <summary>The times that one schedule asks for. One that cannot be understood asks for all of them.</summary>
internal sealed class Timetable
{
    private const long Hour = 3600;
    private const long Day = 86_400;
    private const long MostSeconds = long.MaxValue / UtcTime.NanosecondsPerSecond;

    private readonly Schedule schedule;
    private readonly LocalClock? clock;
    private readonly long startSecond;

    public Timetable(Orders orders)
    {
        var continuous = new Schedule(Schedule.Continuous);
        var given = orders.Schedule ?? continuous;
        clock = LocalClock.From(orders.Offsets);
        Fault = given.Fault()
            ?? (given.Kind == Schedule.Nightly && clock is null ? "it came without its zone's offsets" : null);
        schedule = Fault is null ? given : continuous;
        startSecond = schedule.SecondOfDay() ?? 60L * (schedule.AtMinute ?? 0);
    }

    public string? Fault { get; }

    public string Summary => schedule.Summary();

    public TimeSpan UtcOffsetAt(UtcTime time) => TimeSpan.FromSeconds(clock?.OffsetAt(Second(time)) ?? 0);

    /// <summary>Adds the parts of a span that are asked for. They may touch or overlap.</summary>
    public void AddWanted(UtcSpan span, List<UtcSpan> parts)
    {
        span = span.Intersect(new(schedule.FromUtc ?? UtcTime.MinValue, schedule.UntilUtc ?? UtcTime.MaxValue));
        if (span.IsEmpty)
        {
            return;
        }

        if (schedule.Minutes is not { } minutes)
        {
            parts.Add(span);
            return;
        }

        // A recording is shorter than its period and a zone is less than a day from UTC, which bounds the search.
        var nightly = schedule.Kind == Schedule.Nightly ? clock : null;
        var period = nightly is null ? Hour : Day;
        for (var turn = Second(span.Start) / period - 3; turn <= Second(span.End) / period + 1; turn++)
        {
            var nominal = turn * period + startSecond;
            var start = nightly?.ToUtc(nominal) ?? nominal;
            Add(new UtcSpan(Time(start), Time(start + 60 * minutes)));
        }

        if (nightly is not null)
        {
            // Where local time is no longer known, a guess could rest through the wrong hour.
            Add(new UtcSpan(Time(nightly.KnownUntil), UtcTime.MaxValue));
        }

        void Add(UtcSpan window)
        {
            if (window.Overlaps(span))
            {
                parts.Add(window.Intersect(span));
            }
        }
    }

    private static long Second(UtcTime time) => time.Nanoseconds / UtcTime.NanosecondsPerSecond;

    private static UtcTime Time(long second) =>
        new(Math.Clamp(second, -MostSeconds, MostSeconds) * UtcTime.NanosecondsPerSecond);
}
