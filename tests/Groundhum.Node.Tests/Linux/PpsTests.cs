using Groundhum.Node.Hardware;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class PpsTests
{
    private readonly LinuxBoard _board = new();

    [Fact]
    public void The_pulse_from_before_opening_is_not_taken_for_new_and_none_is_taken_twice()
    {
        using var kernel = new StandIn();
        kernel.Call("pulse");
        using var pulses = _board.OpenPulses("/dev/pps0");

        Assert.False(pulses.TryRead(0.5, out _));
        kernel.Call("interrupt", 2);
        Assert.Equal(2u, TakeNext(kernel, pulses).Sequence);
        Assert.False(pulses.TryRead(0.5, out _));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(7)]
    public void A_reader_stalled_between_its_clock_readings_still_times_every_pulse(int everyReadings)
    {
        using var kernel = new StandIn();
        kernel.Call("stall", everyReadings, 300_000);
        using var pulses = _board.OpenPulses("/dev/pps0");

        for (var second = 1u; second <= 20; second++)
        {
            Assert.Equal(second, TakeNext(kernel, pulses).Sequence);
        }
    }

    [Theory]
    [InlineData("step", 1_000_000_000)]
    [InlineData("step", -1_000_000_000)]
    [InlineData("step", 400L * 86_400 * 1_000_000_000)]
    [InlineData("step", -1_000)]
    [InlineData("step_after_fetch", -50_000_000)]
    public void A_step_between_stamp_and_reading_drops_that_pulse_only(string when, long nanoseconds)
    {
        using var kernel = new StandIn();
        using var pulses = _board.OpenPulses("/dev/pps0");
        _board.Clock.Wait(2);
        kernel.Call("pulse");
        _board.Clock.Wait(2);
        kernel.Call(when, nanoseconds);

        Assert.False(pulses.TryRead(0.5, out _));
        Assert.Equal(2u, TakeNext(kernel, pulses).Sequence);
    }

    [Fact]
    public void A_step_between_pulses_costs_none()
    {
        using var kernel = new StandIn();
        using var pulses = _board.OpenPulses("/dev/pps0");
        TakeNext(kernel, pulses);
        kernel.Call("step", -1_000_000_000);

        Assert.False(pulses.TryRead(0, out _));
        Assert.Equal(2u, TakeNext(kernel, pulses).Sequence);
    }

    [Fact]
    public void A_pulse_stamped_while_the_clock_was_briefly_wrong_is_dropped()
    {
        using var kernel = new StandIn();
        using var pulses = _board.OpenPulses("/dev/pps0");
        _board.Clock.Wait(5);
        Assert.False(pulses.TryRead(0, out _));
        kernel.Call("step", -1_000_000_000);
        kernel.Call("pulse");
        kernel.Call("step", 1_000_000_000);

        Assert.False(pulses.TryRead(0, out _));
    }

    [Fact]
    public void Waiting_for_a_pulse_allocates_nothing()
    {
        using var kernel = new StandIn();
        using var pulses = _board.OpenPulses("/dev/pps0");

        Assert.Equal(0, Garbage.Of(() => pulses.TryRead(0.1, out _)));
    }

    [Theory]
    [InlineData("/dev/pps1", "dtoverlay=pps-gpio")]
    [InlineData("/dev/gpiochip4", "must be a PPS device")]
    public void A_wrong_device_says_what_to_look_at(string device, string words)
    {
        using var kernel = new StandIn();

        Assert.Contains(words, Assert.Throws<HardwareException>(() => _board.OpenPulses(device)).Message);
        Assert.Equal(0, kernel.Call("open_files"));
    }

    private Edge TakeNext(StandIn kernel, IEdgeSource pulses)
    {
        _board.Clock.Wait(0.7);
        var truth = kernel.Call("pulse");
        _board.Clock.Wait(0.3);
        Assert.True(pulses.TryRead(0, out var edge));
        Assert.InRange(edge.Time.Nanoseconds - truth, -25, 25);
        return edge;
    }
}
