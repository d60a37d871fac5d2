using System.Text.Json;
using Groundhum.Formats.Sds;
using Groundhum.Node.Scheduling;
using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Node.Tests.Scheduling;

public sealed class ScheduleKeeperTests : IDisposable
{
    private static readonly ZoneOffsets Berlin =
        new([1_767_225_600, 1_774_746_000, 1_792_890_000], [3600, 7200, 3600], 1_798_761_600);

    private static readonly Orders TenMinutes = new(new Schedule("hourly", Minutes: 10), "ten");

    private readonly Scratch scratch = new();
    private readonly NodeStore store;
    private UtcTime? gps = UtcTime.Parse("2026-01-01");

    public ScheduleKeeperTests()
    {
        Directory.CreateDirectory(scratch.Root);
        store = new NodeStore(scratch.Root, Disk.Real, TimeProvider.System, Assert.Fail);
    }

    private string Log => File.ReadAllText(scratch["events.jsonl"]);

    public void Dispose()
    {
        store.Dispose();
        scratch.Dispose();
    }

    // The times are those of Python's zoneinfo.
    [Theory]
    [InlineData("02:30", "2026-03-29", "01:30")]
    [InlineData("03:00", "2026-03-29", "01:00")]
    [InlineData("02:30", "2026-10-25", "00:30")]
    [InlineData("03:00", "2026-10-25", "02:00")]
    public void A_skipped_time_is_an_hour_later_and_a_repeated_one_counts_once(string at, string day, string utc)
    {
        var keeper = Start();
        keeper.Obey(new Orders(new Schedule("nightly", Minutes: 45, At: at, Zone: "Europe/Berlin"), "a", Berlin));

        var start = UtcTime.Parse($"{day}T{utc}");
        Assert.Equal([new UtcSpan(start, start.AddSeconds(2700))], keeper.Wanted(Span(day, $"{day}T12:00")));
    }

    [Theory]
    [InlineData("America/New_York", "01:30")]
    [InlineData("America/Santiago", "00:00")]
    [InlineData("America/Nuuk", "23:15")]
    [InlineData("Australia/Lord_Howe", "02:15")]
    [InlineData("Pacific/Kiritimati", "00:10")]
    [InlineData("Pacific/Pago_Pago", "23:50")]
    public async Task A_year_of_nights_is_that_of_Pythons_zoneinfo_however_it_is_asked_for(string zone, string at)
    {
        const string Script = """
            import sys, json
            from datetime import datetime, timedelta
            from zoneinfo import ZoneInfo
            zone, first = ZoneInfo(sys.argv[1]), datetime.fromisoformat("2026-01-02T" + sys.argv[2])
            rows = []
            for second in range(1767225600, 1803000000, 1800):
                offset = int(datetime.fromtimestamp(second, zone).utcoffset().total_seconds())
                rows += [[second, offset]] if not rows or rows[-1][1] != offset else []
            starts = [int((first + timedelta(days=n)).replace(tzinfo=zone).timestamp()) for n in range(380)]
            print(json.dumps([*zip(*rows), starts]))
            """;
        var lists = (await Run.Of(Shelf.Tool("python3"), ["-c", Script, zone, at])).Json.Deserialize<long[][]>()!;
        var offsets = new ZoneOffsets(lists[0], [.. lists[1].Select(offset => (int)offset)], 1_803_000_000);
        var keeper = Start();
        keeper.Obey(new Orders(new Schedule("nightly", Minutes: 1300, At: at, Zone: zone), "a", offsets));
        var nights = lists[2].Select(start => new UtcTime(start * UtcTime.NanosecondsPerSecond))
            .Select(start => new UtcSpan(start, start.AddSeconds(1300 * 60)))
            .ToList();
        var (year, random) = (Span("2026-01-05", "2027-01-05"), new Random(1));

        Assert.Equal(UtcSpan.Shared(nights, [year]), keeper.Wanted(year));
        for (var start = year.Start; start < year.End; start = start.AddSeconds(random.Next(1, 3000)))
        {
            var block = new UtcSpan(start, start.AddSeconds(random.Next(1, 600)));
            Assert.Equal(UtcSpan.Shared(nights, [block]), keeper.Wanted(block));
        }
    }

    [Fact]
    public void Samples_from_before_a_schedule_came_are_kept_even_across_a_restart()
    {
        gps = UtcTime.Parse("2026-03-01T02:30");
        Start().Obey(TenMinutes with { SentUtc = new UtcTime(0) });

        Assert.Equal(
            [Span("2026-03-01T00:00", "2026-03-01T02:31"), Span("2026-03-01T03:00", "2026-03-01T03:10")],
            Start().Wanted(Span("2026-03-01T00:00", "2026-03-01T04:00")));
    }

    [Fact]
    public void A_schedule_that_comes_before_GPS_time_discards_nothing_until_there_is_GPS_time()
    {
        var hours = Span("2026-03-01T00:00", "2026-03-01T04:00");
        gps = null;
        Start().Obey(TenMinutes with { SentUtc = new UtcTime(0) });
        var keeper = Start();
        Assert.Equal([hours], keeper.Wanted(hours));

        gps = UtcTime.Parse("2026-03-01T02:30");
        UtcSpan[] wanted = [Span("2026-03-01T00:00", "2026-03-01T02:31"), Span("2026-03-01T03:00", "2026-03-01T03:10")];
        Assert.Equal(wanted, keeper.Wanted(hours));

        gps = null;
        Assert.Equal(wanted, Start().Wanted(hours));
    }

    [Fact]
    public void A_rest_under_an_earlier_schedule_does_not_become_a_gap_under_a_later_one()
    {
        var keeper = Start();
        keeper.Obey(TenMinutes);
        gps = UtcTime.Parse("2026-03-01T02:30");
        keeper.Obey(new Orders(new Schedule("continuous"), "all"));

        Assert.Equal(
            [Span("2026-03-01T02:00", "2026-03-01T02:10"), Span("2026-03-01T02:30", "2026-03-01T04:00")],
            keeper.Wanted(Span("2026-03-01T01:30", "2026-03-01T04:00")));
    }

    [Fact]
    public void A_schedule_that_has_been_forgotten_among_many_loses_no_sample()
    {
        var keeper = Start();
        for (var change = 0; change < 40; change++)
        {
            gps = Signals.Start.AddSeconds(3600 * change);
            keeper.Obey(new Orders(new Schedule("hourly", Minutes: 1, AtMinute: 10 + change), $"{change}"));
        }

        Assert.All(Enumerable.Range(0, 40), change =>
        {
            var start = Signals.Start.AddSeconds(3600 * change + 60 * (10 + change));
            Assert.Equal([new(start, start.AddSeconds(60))], keeper.Wanted(new UtcSpan(start, start.AddSeconds(60))));
        });
    }

    [Theory]
    [InlineData("tidal", "kind is 'tidal'")]
    [InlineData("nightly", "offsets")]
    public void A_schedule_that_cannot_be_used_means_recording_continuously_and_says_so(string kind, string why)
    {
        var keeper = Start();
        keeper.Obey(TenMinutes);
        keeper.Obey(new Orders(new Schedule(kind, Minutes: 5, At: "01:00", Zone: "UTC"), "b"));

        var day = Span("2026-03-01", "2026-03-02");
        Assert.Equal([day], Start().Wanted(day));
        Assert.Contains(why, Start().Status!.Problem);
        Assert.Contains("records continuously", Log);
    }

    [Fact]
    public void A_damaged_kept_schedule_means_recording_continuously_and_says_so()
    {
        Start().Obey(TenMinutes);
        File.WriteAllText(Directory.GetFiles(scratch.Root, "settings.*", SearchOption.AllDirectories).Single(), "[{");

        var keeper = Start();

        Assert.Equal([UtcSpan.Always], keeper.Wanted(UtcSpan.Always));
        Assert.Contains("cannot be read", keeper.Status!.Problem);
    }

    [Fact]
    public void No_orders_and_repeated_orders_change_nothing()
    {
        var keeper = Start();
        Assert.Null(keeper.Status);
        Array.ForEach([TenMinutes, null, new Orders(), TenMinutes with { SentUtc = Signals.Start }], keeper.Obey);

        Assert.Equal(new ScheduleStatus("ten", "10 min every hour, from minute 0 (UTC)"), keeper.Status);
        Assert.Single(Log.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    [Fact]
    public void Local_time_outlasts_the_schedule_that_brought_it_and_past_its_table_all_is_recorded()
    {
        var (keeper, late) = (Start(), Span("2027-02-01", "2027-02-03"));
        keeper.Obey(new Orders(new Schedule("nightly", Minutes: 5, At: "01:00", Zone: "Europe/Berlin"), "a", Berlin));
        Assert.Equal([late], keeper.Wanted(late));

        keeper.Obey(TenMinutes);

        Assert.Equal(1, keeper.UtcOffsetAt(UtcTime.Parse("2026-03-29T00:59:59")).TotalHours);
        Assert.Equal(2, keeper.UtcOffsetAt(UtcTime.Parse("2026-03-29T01:00:00")).TotalHours);
    }

    private static UtcSpan Span(string from, string until) => new(UtcTime.Parse(from), UtcTime.Parse(until));

    private ScheduleKeeper Start() =>
        new(
            store,
            new EventLog(new NodeSettings("N1", scratch.Root, null), Disk.Real, () => default, NullLogger.Instance),
            () => gps);
}
