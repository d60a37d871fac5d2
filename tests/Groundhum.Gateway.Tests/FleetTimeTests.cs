using Groundhum.Gateway.Network;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;

namespace Groundhum.Gateway.Tests;

public sealed class FleetTimeTests
{
    private static readonly DateTimeOffset Dusk = new(2026, 6, 1, 18, 0, 0, TimeSpan.Zero);

    private readonly Board board = new() { Wall = Dusk.AddDays(-30) };
    private readonly FleetTime time;
    private bool isSynchronised;

    public FleetTimeTests() => time = new FleetTime(board, () => isSynchronised);

    [Fact]
    public void The_median_of_the_nodes_is_carried_on_the_monotonic_clock()
    {
        Hear(Dusk, Dusk.AddSeconds(1), Dusk.AddSeconds(-1));
        board.Seconds += 7200;
        board.Wall = DateTimeOffset.UnixEpoch;
        Assert.Equal(Dusk.AddHours(2), time.GetUtcNow());
        Assert.Equal(TimeSpan.FromHours(2), time.GetElapsedTime(0));
    }

    [Theory]
    [InlineData(3, 0, 0)]
    [InlineData(0, 3, 0)]
    [InlineData(0, 0, -3)]
    public void One_wrong_node_is_outvoted(int first, int second, int third)
    {
        Hear(Dusk.AddHours(first), Dusk.AddHours(second), Dusk.AddHours(third));
        Assert.Equal(Dusk, time.GetUtcNow());
    }

    [Fact]
    public void A_wrong_node_does_not_win_when_the_others_are_out_of_range()
    {
        Hear(Dusk, Dusk, Dusk);
        board.Seconds += 3600;
        Hear(Dusk.AddDays(1));
        Assert.Equal(Dusk.AddHours(1), time.GetUtcNow());
    }

    [Fact]
    public void Two_nodes_that_differ_leave_the_system_its_time()
    {
        Hear(Dusk.AddDays(1), Dusk);
        Assert.Equal(board.Wall, time.GetUtcNow());
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(-1, false)]
    [InlineData(1024 * 7, false)]
    public void A_lone_node_may_only_move_the_time_on_and_not_by_a_rollover(int days, bool isFollowed)
    {
        Hear(board.Wall.AddDays(days));
        Assert.Equal(board.Wall.AddDays(isFollowed ? days : 0), time.GetUtcNow());
    }

    [Fact]
    public void A_clock_that_is_synchronised_or_agrees_with_the_nodes_is_used()
    {
        Hear(Dusk, Dusk);
        isSynchronised = true;
        Assert.Equal(board.Wall, time.GetUtcNow());
        (isSynchronised, board.Wall) = (false, Dusk.AddSeconds(3));
        Hear(Dusk, Dusk);
        Assert.Equal(board.Wall, time.GetUtcNow());
    }

    [Fact]
    public void The_kernel_can_be_asked() => Assert.Null(Record.Exception(() => KernelClock.IsSynchronised()));

    private void Hear(params DateTimeOffset[] nodes)
    {
        foreach (var (index, utc) in nodes.Index())
        {
            var instruments = new InstrumentHealth([], true, 9, null, null, null, 0, 0, 0, 0, UtcTime.From(utc));
            time.Hear($"N{index}", new NodeHealth("1", 0, 0, null, instruments));
        }
    }

    private sealed class Board : TimeProvider
    {
        public DateTimeOffset Wall { get; set; }

        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;

        public override DateTimeOffset GetUtcNow() => Wall;
    }
}
