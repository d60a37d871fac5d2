using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;
using MathNet.Numerics;

namespace Groundhum.Node.Tests.Devices;

/// <summary>What holds for every driver, on its emulated chip.</summary>
public class DigitizerTests(ITestOutputHelper output)
{
    public static TheoryData<string> Chips => [.. Bench.Names];

    public static MatrixTheoryData<string, ChipFault> Faults => new(Bench.Names, Enum.GetValues<ChipFault>());

    [Theory]
    [InlineData("ADS131M04", 4e-6, 490)]
    [InlineData("ADS1256", 10e-6, 400)]
    [InlineData("ADXL355 on SPI", 4e-6, 490)]
    [InlineData("ADXL355 on I2C", 4e-6, 490)]
    [InlineData("ADS1115 polled", 15e-6, 160)]
    [InlineData("ADS1115 with its pin", 15e-6, 160)]
    public void A_sine_comes_out_whole_with_its_true_phase_and_size(string chip, double seconds, double leastHz)
    {
        using var bench = new Bench(Bench.Settings(chip)) { Hz = 40 };
        var found = bench.Driver.Start();
        var conversions = bench.Record(10);
        var samples = bench.Samples(conversions);

        foreach (var channel in samples.GroupBy(sample => sample.Channel))
        {
            var fit = Fit.LinearCombination(
                [.. channel.Select(sample => bench.Phase(sample.Seconds, channel.Key))],
                [.. channel.Select(sample => sample.Value)],
                Math.Sin,
                Math.Cos);
            var (lateSeconds, gain) = (-Math.Atan2(fit[1], fit[0]) / (Math.Tau * 40), double.Hypot(fit[0], fit[1]));
            output.WriteLine($"{found}: {lateSeconds * 1e6:F2} µs late, gain {gain:F6}, {channel.Count() / 10.0} Hz");
            Assert.InRange(lateSeconds, -seconds, seconds);
            Assert.Equal(1, gain, 1e-4);
            Assert.InRange(
                channel.Count() / 10.0, Math.Max(leastHz, 0.9 * bench.Format.RateHz), 1.1 * bench.Format.RateHz);
        }

        Assert.Equal(default, bench.Driver.Faults);
        bench.AssertTrue(conversions);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void After_a_fault_every_value_is_true_and_recording_goes_on(string chip, ChipFault fault)
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            using var bench = new Bench(Bench.Settings(chip), seed);
            var (at, length) = (0.15 + 0.01 * random.NextDouble(), 3e-4 * Math.Pow(600, random.NextDouble()));

            // A clock that stands still for a whole number of periods, to within 5%, passes for a change in latency.
            var periods = length * bench.Format.RateHz * (1 + 1e-6 * bench.ClockPpm);
            length += Math.Abs(periods - Math.Round(periods)) < 0.06 ? 0.12 / bench.Format.RateHz : 0;
            bench.Chip.Inject(fault, at, length);
            bench.Driver.Start();

            var conversions = bench.Record(at + length + 0.35);

            bench.AssertTrue(conversions, $"seed {seed}, {length:F5} s from {at:F6} s");
            Assert.True(Bench.TrueSeconds(conversions[^1].Ready) > at + length + 0.3, $"seed {seed}");
        }
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void After_stalls_of_any_length_every_value_is_true_and_every_hole_is_counted(string chip)
    {
        var random = new Random(3);
        using var bench = new Bench(Bench.Settings(chip));
        var at = 0.2;
        for (var stall = 0; stall < 2000; stall++)
        {
            var length = 1e-4 * Math.Pow(stall % 10 == 0 ? 1500 : 80, random.NextDouble());
            bench.Board.Stall(at, length);
            at += length + 0.03 * random.NextDouble();
        }

        bench.Driver.Start();
        var conversions = bench.Record(at + 0.1);

        bench.AssertTrue(conversions);
        long Place(Conversion one) => one.Channel < 0 ? one.Index : 3 * one.Index + one.Channel;
        var holes = Place(conversions[^1]) - Place(conversions[0]) + 1 - conversions.Count;
        Assert.Equal(new DigitizerFaults(holes, bench.Driver.Faults.BadFrames, 0), bench.Driver.Faults);
        Assert.InRange(holes, 1, conversions.Count);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void A_stall_that_overflows_the_kernels_queue_shifts_nothing(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip));
        bench.Board.Stall(0.3, 5.0007);
        bench.Driver.Start();

        var conversions = bench.Record(6);

        bench.AssertTrue(conversions);
        Assert.True(Bench.TrueSeconds(conversions[^1].Ready) > 5.9);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void A_board_with_slow_and_uneven_interrupts_loses_nothing(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip), latency: new Latency(10e-6, 25e-6, 0.02));
        bench.Driver.Start();

        bench.Record(60);

        Assert.Equal(default, bench.Driver.Faults);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void Reading_a_sound_chip_allocates_nothing(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip));
        var room = new Conversion[64];
        bench.Driver.Start();
        bench.Record(2);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var read = 0; read < 3000; read++)
        {
            bench.Driver.Read(room);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void A_signal_beyond_the_range_clips_and_does_not_wrap(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip));
        bench.Amplitude *= 3;
        bench.Driver.Start();

        var counts = bench.Record(0.5).Select(one => one.Counts[0]).ToList();

        Assert.Equal((-bench.Format.FullScaleCounts - 1, bench.Format.FullScaleCounts), (counts.Min(), counts.Max()));
        Assert.Equal(default, bench.Driver.Faults);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void Reading_a_chip_that_is_gone_neither_throws_nor_spins_nor_blocks(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip));
        bench.Chip.Inject(ChipFault.Absent, 0.2);
        bench.Driver.Start();
        bench.Record(0.5);

        var before = bench.Board.Time.Seconds;
        Assert.Equal(0, bench.Driver.Read(new Conversion[64]));
        Assert.InRange(bench.Board.Time.Seconds - before, 0.02, 0.1);
    }

    [Theory]
    [InlineData("ADS131M04", ChipFault.Absent, "all zeros")]
    [InlineData("ADS131M04", ChipFault.StuckOnes, "all ones")]
    [InlineData("ADS131M04", ChipFault.Hang, "no master clock")]
    [InlineData("ADS1256", ChipFault.StuckZeros, "CS to GPIO 22")]
    [InlineData("ADS1256", ChipFault.StuckOnes, "all ones")]
    [InlineData("ADS1256", ChipFault.Hang, "crystal")]
    [InlineData("ADXL355 on SPI", ChipFault.Absent, "all zeros")]
    [InlineData("ADXL355 on SPI", ChipFault.Hang, "does not convert")]
    [InlineData("ADXL355 on I2C", ChipFault.Absent, "address 0x1D on I2C bus 1")]
    [InlineData("ADS1115 polled", ChipFault.Absent, "address 0x48 on I2C bus 1")]
    [InlineData("ADS1115 polled", ChipFault.StuckOnes, "all ones")]
    [InlineData("ADS1115 polled", ChipFault.Hang, "does not finish")]
    public void A_failed_start_says_what_was_found(string chip, ChipFault fault, string words)
    {
        using var bench = new Bench(Bench.Settings(chip));
        bench.Chip.Inject(fault, 0);

        Assert.Contains(words, Assert.Throws<HardwareException>(bench.Driver.Start).Message);
    }

    [Theory]
    [InlineData("ADS131M04")]
    [InlineData("ADS1256")]
    [InlineData("ADXL355 on SPI")]
    [InlineData("ADS1115 with its pin")]
    public void A_loose_data_ready_wire_is_named(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip));
        bench.Driver.Dispose();
        bench.Board.AttachPin(17, new Silence());
        using var driver = Bench.Settings(chip).Open(bench.Board);

        Assert.Contains("no data-ready edges reach GPIO 17", Assert.Throws<HardwareException>(driver.Start).Message);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void A_second_process_takes_over_a_chip_that_was_left_running(string chip)
    {
        using var bench = new Bench(Bench.Settings(chip));
        var found = bench.Driver.Start();
        bench.Driver.Dispose();
        using var driver = Bench.Settings(chip).Open(bench.Board);

        Assert.Equal(found[..20], driver.Start()[..20]);
    }

    private sealed class Silence : IEdgeSchedule
    {
        public double NextEdgeAfter(double seconds, EdgeKind kind) => double.PositiveInfinity;
    }
}
