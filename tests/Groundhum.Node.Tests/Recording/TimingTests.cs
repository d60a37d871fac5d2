using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Recording;

public class TimingTests
{
    // A shift of one sample at 100 Hz moves the signal by 1.8 of a tone's amplitude; this allows about 300 µs.
    private const double LargestMisfit = 0.06;

    private static (double Rms, double Worst, double Stated) Errors(List<Measured> records)
    {
        var whole = records.FindAll(record => record.Count >= 20);
        Assert.All(records, record => Assert.False(record.Quality.IsTimeDoubtful));
        Assert.All(records, record => Assert.InRange(record.Misfit, 0, LargestMisfit));
        Assert.All(whole, record =>
            Assert.InRange(
                Math.Abs(record.ErrorSeconds),
                0,
                SampleQuality.UncertaintyOf(record.Quality.TimingPercent!.Value)));
        return (
            Math.Sqrt(whole.Average(record => record.ErrorSeconds * record.ErrorSeconds)) * 1e6,
            whole.Max(record => Math.Abs(record.ErrorSeconds)) * 1e6,
            SampleQuality.UncertaintyOf(whole.Min(record => record.Quality.TimingPercent!.Value)) * 1e6);
    }

    [Theory]
    [InlineData("ADS131M04")]
    [InlineData("ADS1256")]
    [InlineData("ADXL355")]
    [InlineData("ADXL355 on I2C")]
    [InlineData("ADS1115")]
    public void One_signal_comes_out_of_several_nodes_on_true_UTC(string chip)
    {
        var records = new List<Measured>();
        foreach (var seed in new[] { 1, 2, 3, 4 })
        {
            using var night = new Night(chip, seed).Record(300);
            Assert.All(night.Channels, channel => Assert.InRange(channel.SampleCount / channel.SampleRateHz, 295, 300));
            Assert.All(night.Channels, channel =>
                Assert.Equal(0, channel.Spans[0].Start.Nanoseconds % (long)(1e9 / channel.SampleRateHz)));
            records.AddRange(night.Measure());
        }

        var (rms, worst, stated) = Errors(records);
        Figures.Note($"timing, {chip}, locked: {rms:0.0} us RMS, {worst:0.0} worst, stated up to {stated:0}");
        if (chip == "ADS131M04")
        {
            Assert.InRange(rms, 0, 10);
            Assert.InRange(worst, 0, 50);
        }
    }

    [Theory]
    [InlineData("ADS131M04")]
    [InlineData("ADS1256")]
    [InlineData("ADXL355")]
    [InlineData("ADXL355 on I2C")]
    [InlineData("ADS1115")]
    public void A_ten_minute_outage_with_a_drifting_crystal_is_bridged(string chip)
    {
        // A steady drift, and one that changes sign within the outage.
        var records = new List<Measured>();
        foreach (
            var (seed, crystal) in new[] { (1, new Crystal(50, 0.1)), (2, new Crystal(-50, 0.1, SwingSeconds: 1680)) })
        {
            var receiver = new GpsReceiverSettings { Outages = [new GpsOutage(120, 720, KeepsPulsing: seed == 1)] };
            using var night = new Night(chip, seed, new EmulatedParts(crystal, Receiver: receiver)).Record(840);
            Assert.All(night.Channels, channel => Assert.InRange(channel.SampleCount / channel.SampleRateHz, 830, 840));
            records.AddRange(night.Measure());
        }

        var (rms, worst, stated) = Errors(records);
        Figures.Note($"timing, {chip}, 10 min outage: {rms:0.0} us RMS, {worst:0.0} worst, stated up to {stated:0}");
        Assert.Contains(records, record => !record.Quality.IsClockLocked);
        Assert.InRange(worst, 0, chip == "ADS131M04" ? 100 : 1000);
    }

    [Theory]
    [InlineData("ADS131M04", 12)]
    [InlineData("ADS1256", 3)]
    [InlineData("ADXL355", 3)]
    [InlineData("ADS1115", 3)]
    public void No_fault_of_chip_host_or_receiver_shifts_a_sample_without_a_flag(string chip, int seeds)
    {
        for (var seed = 1; seed <= seeds; seed++)
        {
            var random = new Random(seed);
            var receiver = new GpsReceiverSettings
            {
                FirstFixSeconds = random.Next(60),
                SendsTimeWithoutFix = true,
                PulsesBeforeFix = true,
                SecondsOff = random.Next(4),
                SecondsOffUntil = 80 + random.Next(60),
                MixesBinary = true,
                Is1024WeeksBehind = seed % 2 == 0,
                DelaySeconds = 0.05 + 0.7 * random.NextDouble(),
                LateShare = 0.02,
                WrongShare = 0.02,
                CorruptShare = 0.02,
                LostPulseShare = 0.03,
                SpuriousPulseShare = 0.03,
                Outages = [new GpsOutage(200 + random.Next(50), 255 + random.Next(50))],
            };
            using var night = new Night(
                chip,
                seed,
                new EmulatedParts(Receiver: receiver),
                UtcTime.Parse("2026-12-31T23:57:00.3Z"));
            foreach (
                var (at, fault) in new[]
                {
                    ChipFault.Reset,
                    ChipFault.Hang,
                    ChipFault.StuckZeros,
                    ChipFault.StuckOnes,
                }.Index())
            {
                night.Node.Chip.Inject(fault, 30 + 90 * at + 20 * random.NextDouble(), 2 * random.NextDouble());
                night.Node.Board.Stall(
                    75 + 90 * at + 20 * random.NextDouble(),
                    Math.Pow(10, at - 3) * (1 + 3 * random.NextDouble()));
            }

            var records = night.Record(420).Measure();

            var sure = records.FindAll(record => !record.Quality.IsTimeDoubtful);
            Assert.All(sure, record => Assert.True(record.Misfit < LargestMisfit, $"seed {seed}: {record}"));
            Assert.True(
                sure.Sum(record => record.Count) > 3 * 380 * night.Plan.RateHz,
                $"seed {seed}: too little is left");
            Assert.All(night.Channels, channel => Assert.InRange(channel.Segments.Count, 4, 40));
            Assert.True(night.Health is { ChipRestarts: >= 3, MissedConversions: > 0 }, $"seed {seed}: {night.Health}");
        }
    }

    [Fact]
    public void A_leap_second_is_kept_and_flagged_and_time_is_true_on_both_sides()
    {
        var newYear = UtcTime.Parse("2027-01-01");
        var receiver = new GpsReceiverSettings { LeapSecondBefore = newYear.Date };
        using var night = new Night(
            parts: new EmulatedParts(Receiver: receiver),
            origin: newYear.AddSeconds(-100)).Record(240);

        var records = night.Measure(record =>
            record.Start.SecondsSince(night.Origin) + (record.Start >= newYear || record.Quality.HasLeapSecond ? 1 : 0)
        );

        Assert.InRange(Errors(records).Worst, 0, 50);
        Assert.Equal(3 * 100, records.Where(record => record.Quality.HasLeapSecond).Sum(record => record.Count));
        Assert.Contains("a leap second", night.Channels[0].Warnings().Single().Message);
    }

    [Fact]
    public void Data_from_a_receiver_that_is_seconds_off_for_twelve_minutes_gets_the_right_second()
    {
        var receiver = new GpsReceiverSettings
        {
            FirstFixSeconds = 45,
            SecondsOff = 2,
            SecondsOffUntil = 790,
            AnswersLeapCountPoll = false,
        };
        using var night = new Night(parts: new EmulatedParts(Receiver: receiver)).Record(900);

        Assert.InRange(Errors(night.Measure()).Worst, 0, 50);
        Assert.InRange(night.Channels[0].Spans.Single().Seconds, 898, 900);
    }

    [Fact]
    public void A_stop_before_the_second_is_sure_flags_everything()
    {
        var receiver = new GpsReceiverSettings
        {
            SecondsOff = 2,
            SecondsOffUntil = 700,
            AnswersLeapCountPoll = false,
        };
        using var night = new Night(parts: new EmulatedParts(Receiver: receiver)).Record(200);

        Assert.All(night.Measure(), record =>
            Assert.True(record.Quality is { IsTimeDoubtful: true, TimingPercent: 0 }));
        Assert.InRange(night.Channels[0].SampleCount, 19_800, 20_000);
    }
}
