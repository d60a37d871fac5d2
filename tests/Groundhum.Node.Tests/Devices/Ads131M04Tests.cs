using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;

namespace Groundhum.Node.Tests.Devices;

public class Ads131M04Tests
{
    [Fact]
    public void The_CRC_of_the_standard_check_string_is_the_catalogued_one() =>
        Assert.Equal(0x29B1, Crc16.OfWords("123456789"u8));

    [Fact]
    public void The_stated_delay_and_gain_are_those_of_the_filter_worked_out_tap_by_tap()
    {
        double[] taps = [1];
        foreach (var (count, step) in new[] { (1024, 1), (1024, 1), (1024, 1), (8, 1024) })
        {
            var longer = new double[taps.Length + (count - 1) * step];
            for (var i = 0; i < taps.Length * count; i++)
            {
                longer[i / count + i % count * step] += taps[i / count] / count;
            }

            taps = longer;
        }

        var format = new Ads131M04Settings().Format;
        var centre = taps.Select((tap, i) => tap * i).Sum();
        Assert.Equal((centre + 44) / 4.096e6, format.DelaySeconds, 1e-9);
        foreach (var hz in new[] { 0, 10, 40, 80, 200 })
        {
            var gain = taps.Select((tap, i) => tap * Math.Cos(Math.Tau * hz * (i - centre) / 4.096e6)).Sum();
            Assert.Equal(gain, format.FilterGain(hz), 1e-7);
        }
    }

    [Theory]
    [InlineData(Overrun.DropsOldest)]
    [InlineData(Overrun.DropsNewest)]
    [InlineData(Overrun.StartsAfresh)]
    public void No_value_is_a_sample_off_whatever_the_buffer_keeps_in_an_overrun(Overrun overrun)
    {
        using var bench = new Bench(new Ads131M04Settings());
        ((Ads131M04Chip)bench.Chip).Overrun = overrun;
        for (var stall = 0; stall < 900; stall++)
        {
            bench.Board.Stall(0.2 + 0.020137 * stall, 1e-3 + 1e-5 * stall);
        }

        bench.Driver.Start();

        bench.AssertTrue(bench.Record(19));
        Assert.Equal(0, bench.Driver.Faults.Restarts);
    }

    [Fact]
    public void A_stall_that_the_buffer_covers_loses_nothing_even_when_it_costs_an_edge()
    {
        using var bench = new Bench(new Ads131M04Settings());
        for (var stall = 0; stall < 500; stall++)
        {
            bench.Board.Stall(0.2 + 0.020137 * stall, 3e-3);
        }

        bench.Driver.Start();
        var conversions = bench.Record(11);

        bench.AssertTrue(conversions);
        Assert.Equal(default, bench.Driver.Faults);
        Assert.Contains(conversions, one => one.Ready == default);
    }

    [Fact]
    public void A_frame_that_fails_its_CRC_costs_one_sample()
    {
        using var bench = new Bench(new Ads131M04Settings());
        bench.Chip.Inject(ChipFault.CorruptedBit, 0.2);
        bench.Driver.Start();

        bench.AssertTrue(bench.Record(0.4));
        Assert.Equal(new(Missed: 1, BadFrames: 1, Restarts: 0), bench.Driver.Faults);
    }

    [Fact]
    public void A_gain_that_changes_by_itself_is_caught_before_a_wrong_value_gets_out()
    {
        using var bench = new Bench(new Ads131M04Settings { ResetPin = 27, Inputs = [3, 0, 2], Gain = 4 });
        bench.Driver.Start();
        var conversions = bench.Record(0.2);

        ((Ads131M04Chip)bench.Chip).Upset(4, 0x1111);
        conversions.AddRange(bench.Record(0.4));

        bench.AssertTrue(conversions);
        Assert.Equal(1, bench.Driver.Faults.Restarts);
    }

    [Fact]
    public void Edges_from_noise_on_the_wire_add_no_samples()
    {
        using var bench = new Bench(new Ads131M04Settings());
        bench.Driver.Dispose();
        bench.Board.AttachPin(17, new Glitches(bench.Chip));
        using var driver = new Ads131M04Settings().Open(bench.Board);
        driver.Start();
        var (room, conversions) = (new Conversion[64], new List<Conversion>());

        while (bench.Board.Time.Seconds < 3)
        {
            conversions.AddRange(room.AsSpan(0, driver.Read(room)));
        }

        Assert.InRange(conversions.Count, 1400, 1500);
        Assert.Equal(0, driver.Faults.Restarts);
        bench.AssertTrue(conversions);
    }

    [Fact]
    public void The_wrong_oscillator_is_named()
    {
        using var bench = new Bench(new Ads131M04Settings { ClockHz = 8e6 });
        bench.Driver.Dispose();
        using var driver = new Ads131M04Settings().Open(bench.Board);

        Assert.Contains("8.00 MHz", Assert.Throws<HardwareException>(driver.Start).Message);
    }

    private sealed class Glitches(IEdgeSchedule chip) : IEdgeSchedule
    {
        public double NextEdgeAfter(double seconds, EdgeKind kind)
        {
            var edge = chip.NextEdgeAfter(seconds, kind);
            var glitch = (Math.Floor(seconds / 0.1013 + 1e-6) + 1) * 0.1013;

            // One within the jitter of an edge would be taken for that edge.
            return glitch < edge - 20e-6 ? glitch : edge;
        }
    }
}
