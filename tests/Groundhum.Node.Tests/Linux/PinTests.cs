using Groundhum.Node.Hardware;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class PinTests
{
    private readonly LinuxBoard _board = new();

    [Theory]
    [InlineData(EdgeKind.Rising, 1)]
    [InlineData(EdgeKind.Falling, 0)]
    public void Edges_of_one_kind_come_in_order_with_the_kernels_time_and_count(EdgeKind kind, int level)
    {
        using var kernel = new StandIn();
        using var edges = _board.OpenEdges(18, kind);
        kernel.Call("swing", 18, level, 5_000_000_001, 1);
        kernel.Call("swing", 18, 1 - level, 5_100_000_000, 2);
        kernel.Call("swing", 18, level, 9_000_000_002, 5);

        Assert.True(edges.TryRead(0, out var first));
        Assert.True(edges.TryRead(double.PositiveInfinity, out var second));
        Assert.False(edges.TryRead(-1, out _));
        Assert.Equal(new Edge(new MonotonicTime(5_000_000_001), 1), first);
        Assert.Equal(new Edge(new MonotonicTime(9_000_000_002), 5), second);
        Assert.Equal(1024, kernel.Call("buffered", 18));
    }

    [Fact]
    public void An_unwired_pin_is_pulled_to_its_idle_level()
    {
        using var kernel = new StandIn();
        using var pulse = _board.OpenEdges(18, EdgeKind.Rising);
        using var ready = _board.OpenEdges(17, EdgeKind.Falling);

        Assert.Equal(1, kernel.Call("pull_down", 18));
        Assert.Equal(1, kernel.Call("level", 17));
    }

    [Fact]
    public void Signals_neither_shorten_nor_lengthen_a_wait()
    {
        using var kernel = new StandIn();
        using var edges = _board.OpenEdges(18, EdgeKind.Rising);
        var start = _board.Clock.Now;

        kernel.Call("interrupt", 3);
        Assert.False(edges.TryRead(1.5, out _));
        Assert.InRange(_board.Clock.Now.SecondsSince(start), 1.5, 1.500001);

        kernel.Call("interrupt", 3);
        _board.Clock.Wait(2);
        _board.Clock.Wait(7e-6);
        Assert.InRange(_board.Clock.Now.SecondsSince(start), 3.500007, 3.500009);
    }

    [Fact]
    public void Reading_edges_setting_pins_and_waiting_allocate_nothing()
    {
        using var kernel = new StandIn();
        using var edges = _board.OpenEdges(18, EdgeKind.Rising);
        using var pin = _board.OpenOutput(27, isHigh: true);
        kernel.Call("swing", 18, 1, 1, 1);
        kernel.Call("swing", 18, 1, 2, 2);

        Assert.Equal(0, Garbage.Of(() =>
        {
            pin.Write(edges.TryRead(1, out _));
            _board.Clock.Wait(0.001);
        }));
        Assert.Equal(1, kernel.Call("level", 27));
    }

    [Fact]
    public void An_output_starts_at_its_level_and_is_free_again_once_disposed()
    {
        using var kernel = new StandIn();
        using (var pin = _board.OpenOutput(27, isHigh: true))
        {
            Assert.Equal(1, kernel.Call("level", 27));
            pin.Write(false);
            Assert.Equal(0, kernel.Call("level", 27));
            Assert.Contains("already running", Refusal(() => _board.OpenOutput(27, isHigh: true)));
        }

        _board.OpenOutput(27, isHigh: false).Dispose();
        Assert.Equal(0, kernel.Call("open_files"));
    }

    [Theory]
    [InlineData(null, 4, "held by \"pps@4\". That is the pps-gpio overlay")]
    [InlineData(null, 8, "held by \"spi0 CS0\". That is an SPI chip select")]
    [InlineData(null, 54, "/dev/gpiochip4 has lines 0 to 53")]
    [InlineData(null, -1, "no GPIO -1")]
    [InlineData("/dev/gpiochip9", 18, "There is no /dev/gpiochip9")]
    [InlineData("/dev/pps0", 18, "not a GPIO chip")]
    public void A_pin_that_cannot_be_had_says_why(string? chip, int pin, string words)
    {
        using var kernel = new StandIn();

        Assert.Contains(words, Refusal(() => new LinuxBoard(chip).OpenEdges(pin, EdgeKind.Rising)));
        Assert.Equal(0, kernel.Call("open_files"));
    }

    [Fact]
    public void A_forbidden_chip_names_the_group_to_join()
    {
        using var kernel = new StandIn();
        kernel.Call("forbid");

        Assert.Contains("group gpio", Refusal(() => _board.OpenEdges(18, EdgeKind.Rising)));
    }

    private static string Refusal(Func<object> open) => Assert.Throws<HardwareException>(open).Message;
}
