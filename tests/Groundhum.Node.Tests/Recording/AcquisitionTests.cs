using System.Numerics;
using Groundhum.Node.Capture;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Recording;

public class AcquisitionTests
{
    private static long SpoolBytes(Night night) =>
        Directory
            .GetFiles(Path.Combine(night.Folder, "spool"), "*", SearchOption.AllDirectories)
            .Sum(path => new FileInfo(path).Length);

    // Capture that calls back whenever it is read.
    private static PulledStream Watched(Stream capture, Action look) =>
        new(buffer =>
        {
            look();
            return capture.Read(buffer.Span);
        });

    [Theory]
    [InlineData("ADS131M04", 50)]
    [InlineData("ADS131M04", 100)]
    [InlineData("ADS131M04", 200)]
    [InlineData("ADS1256", 100)]
    [InlineData("ADS1256", 200)]
    [InlineData("ADXL355", 200)]
    [InlineData("ADS1115", 50)]
    public void From_the_input_to_the_archive_the_gain_is_flat_to_0_8_Nyquist(string chip, double rateHz)
    {
        double[] tones = [0.02 * rateHz, 0.25 * rateHz, 0.4 * rateHz];
        using var night = new Night(chip, counts: (channel, seconds) =>
            20_000 * Math.Sin(Math.Tau * tones[channel] * seconds));
        night.Node.Chip.FrontEnd.IsPrecise = true;
        night.Plan = night.PlanAt(rateHz);

        var gains = night
            .Record(60)
            .Channels.Select(channel =>
            {
                var samples = channel.WindowAt(night.Origin.AddSeconds(5), 50)!.Value.Read();
                var turn = Math.Tau * tones["ZNE".IndexOf(channel.Id.Channel[^1])] / rateHz;
                return 2
                    * samples
                        .Select((value, i) => Complex.FromPolarCoordinates(value, turn * i))
                        .Aggregate(Complex.Add)
                        .Magnitude
                    / samples.Length
                    / 20_000;
            });

        var worst = gains.Max(gain => Math.Abs(gain - 1));
        Figures.Note($"flatness, {chip} at {rateHz} Hz: {worst:0.000%}");
        Assert.InRange(worst, 0, 0.001);
    }

    [Theory]
    [InlineData("ADS131M04", 50, 100)]
    [InlineData("ADS131M04", 100, 100)]
    [InlineData("ADS131M04", 200, 100)]
    [InlineData("ADXL355", 100, 100)]
    [InlineData("ADS1256", 100, 50)] // The jitter of each conversion's own edge spreads the tone; that is the limit.
    public void Tones_above_the_new_Nyquist_frequency_do_not_fold_into_the_archive(
        string chip,
        double rateHz,
        double decibels)
    {
        double[] tones = [0.505 * rateHz, 0.71 * rateHz, 1.13 * rateHz];
        var size = chip == "ADXL355" ? 500_000 : 8e6;
        using var night = new Night(chip, counts: (channel, seconds) =>
            size * Math.Sin(Math.Tau * tones[channel] * seconds));
        night.Plan = night.PlanAt(rateHz);

        var left = night
            .Record(60)
            .Channels.Max(channel => Math.Sqrt(channel.Samples().Average(value => value * value)));

        var down = 20 * Math.Log10(size / Math.Sqrt(2) / left);
        Figures.Note($"aliases, {chip} at {rateHz} Hz: down {down:0} dB");
        Assert.True(down >= decibels, $"{down} dB");
    }

    [Fact]
    public void Samples_wait_on_the_disk_for_the_first_fix_and_the_spool_then_shrinks()
    {
        using var night = new Night(
            parts: new EmulatedParts(Receiver: new GpsReceiverSettings { FirstFixSeconds = 600 }));
        var sizes = new SortedDictionary<int, (long Spool, int Files)>();

        night.Record([
            Watched(night.Node.Capture(1200), () =>
                sizes[(int)night.Node.Board.Time.Seconds / 100] = (
                    Directory.Exists(Path.Combine(night.Folder, "spool")) ? SpoolBytes(night) : 0,
                    Directory.GetFileSystemEntries(Path.Combine(night.Folder, "archive")).Length)),
        ]);

        Assert.True(sizes[5] is { Spool: > 590 * 500 * 3 * 4, Files: 0 }, $"{sizes[5]}");
        Assert.InRange(sizes[11].Spool, 1, sizes[5].Spool / 2);
        Assert.Equal(0, SpoolBytes(night));
        Assert.InRange(night.Channels[0].Spans.Single().Seconds, 1198, 1200);
        Assert.All(night.Measure(), record =>
            Assert.InRange(
                Math.Abs(record.ErrorSeconds),
                0,
                SampleQuality.UncertaintyOf(record.Quality.TimingPercent!.Value)));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(333)]
    [InlineData(500)]
    [InlineData(1000)]
    public void What_a_killed_node_left_in_its_spool_is_recorded_once_at_the_next_start(double killedAt)
    {
        var receiver = new GpsReceiverSettings
        {
            AnswersLeapCountPoll = killedAt < 900,
            Outages = killedAt < 900 ? [new GpsOutage(400, 600)] : [],
        };
        using var night = new Night(parts: new EmulatedParts(Receiver: receiver));
        var dying = Watched(night.Node.Capture(2000), () =>
            _ = night.Node.Board.Time.Seconds > killedAt ? throw new IOException("killed") : 0);
        Assert.Throws<IOException>(() => night.Record([dying]));

        var records = night.Record([]).Measure();

        Assert.All(night.Channels, channel =>
            Assert.InRange(channel.Spans.Single().Seconds, killedAt - 4, killedAt + 3));
        Assert.Equal(night.Channels.Sum(channel => channel.SampleCount), records.Sum(record => record.Count));
        Assert.All(records, record => Assert.InRange(record.Misfit, 0, 0.06));
        Assert.Equal(killedAt < 30, records.Exists(record => record.Quality.IsTimeDoubtful));
        Assert.Equal(0, SpoolBytes(night));
    }

    [Fact]
    public void A_node_that_never_gets_time_keeps_everything_flagged_and_still_gives_HV()
    {
        using var night = new Night(
            parts: new EmulatedParts(Receiver: new GpsReceiverSettings { FirstFixSeconds = 1e6 }));
        night.Node.Chip.FrontEnd.NoiseRms = 1e-3;
        night.Plan = night.Plan with { LongestWaitSeconds = 100 };

        var hv = HvAnalysis.Compute(Sensor.Group(night.Record(310).Channels).Single(), new HvSettings());

        Assert.Equal(5, hv.WindowsUsed);
        Assert.Equal(3, hv.Warnings.Count(warning => warning.Code == WarningCode.PoorTiming));
        Assert.All(night.Channels, channel => Assert.Null(channel.WellTimed()));
        Assert.Contains("no fix", night.Health!.Problems.Single());
    }

    [Fact]
    public void A_fix_that_comes_after_the_wait_was_given_up_times_all_that_follows()
    {
        using var night = new Night(
            parts: new EmulatedParts(Receiver: new GpsReceiverSettings { FirstFixSeconds = 200 }));
        night.Plan = night.Plan with { LongestWaitSeconds = 100 };

        var records = night.Record(400).Measure();

        var sure = records.FindAll(record => !record.Quality.IsTimeDoubtful);
        Assert.InRange(records.Sum(record => record.Count), 3 * 39_800, 3 * 40_000);
        Assert.InRange(sure.Sum(record => record.Count), 3 * 25_000, 3 * 31_000);
        Assert.All(sure, record => Assert.InRange(record.Misfit, 0, 0.06));
    }

    [Fact]
    public void Capture_that_starts_again_in_one_boot_costs_only_its_pause()
    {
        using var night = new Night(
            parts: new EmulatedParts(Receiver: new GpsReceiverSettings { AnswersLeapCountPoll = false }));
        IEnumerable<Stream> Lives()
        {
            yield return night.Node.Capture(850);
            night.Node.Board.Time.Wait(2);
            yield return night.Node.Capture(950);
        }

        var records = night.Record(Lives()).Measure();

        Assert.All(records, record => Assert.True(record is { Quality.IsTimeDoubtful: false, Misfit: < 0.06 }));
        Assert.Equal([849, 97], night.Channels[0].Spans.Select(span => Math.Round(span.Seconds)));
    }

    [Fact]
    public void A_chip_that_is_plugged_in_late_is_reported_and_then_recorded()
    {
        using var night = new Night();
        night.Node.Chip.Inject(ChipFault.StuckOnes, 0, 40);

        Assert.Contains("No ADS131M04 answers", night.Record(10).Health!.Problems[0]);
        Assert.Empty(night.Record(120).Health!.Problems);
        Assert.InRange(night.Channels[0].Spans.Single().Seconds, 72, 80);
    }

    [Fact]
    public void A_reversed_sensor_is_put_right_and_clipping_is_flagged()
    {
        using var night = new Night(
            counts: (channel, seconds) => channel == 1 && seconds is > 30 and < 31 ? 1e7 : 1000 * (channel + 1));
        night.Plan = night.Plan with
        {
            Channels = [night.Plan.Channels[0] with { IsReversed = true }, .. night.Plan.Channels.Skip(1)],
        };

        var channels = night.Record(60).Channels;

        Assert.Equal([3000.0, 2000, -1000], channels.Select(channel => channel.Samples()[0]));
        Assert.Equal(
            [0, 1, 0],
            channels.Select(channel => channel.Warnings().Count(warning => warning.Code == WarningCode.Clipped)));
    }

    // At its natural frequency a geophone gives G / 2h: here 28.8 / 1.4 V for 1 m/s.
    [Fact]
    public void A_geophones_archive_gives_its_spectrum_in_ground_velocity()
    {
        const double Velocity = 1e-5,
            VoltsPerCount = 1.2 / 32 / (1 << 23);
        using var night = new Night(
            counts: (_, seconds) => Velocity * 28.8 / 1.4 / VoltsPerCount * Math.Sin(Math.Tau * 4.5 * seconds));
        night.Plan = night.PlanAt(100, Response.Geophone(4.5, 0.7, 28.8 / VoltsPerCount));

        var spectrum = SpectrumAnalysis.Compute(night.Record(200).Channels[0], new SpectrumSettings { LowHz = 2 });

        var power = spectrum
            .Curve.Zip(spectrum.Curve.Skip(1), (a, b) => (a.Psd + b.Psd) / 2 * (b.FrequencyHz - a.FrequencyHz))
            .Sum();
        Assert.True(spectrum.IsGroundVelocity);
        Assert.Equal(Velocity, Math.Sqrt(2 * power), 0.01 * Velocity);
    }

    [Theory]
    [InlineData("ADS131M04")]
    [InlineData("ADS1256")]
    [InlineData("ADXL355")]
    [InlineData("ADS1115")]
    public void Capture_allocates_nothing(string chip)
    {
        // The emulated receiver would allocate for its answer to the poll.
        using var night = new Night(
            chip,
            parts: new EmulatedParts(Receiver: new GpsReceiverSettings { AnswersLeapCountPoll = false }));
        using var loop = new CaptureLoop(night.Node.Board, night.Node.Settings, Guid.Empty, Stream.Null);
        long AllocatedUntil(double seconds)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            while (night.Node.Board.Time.Seconds < seconds)
            {
                loop.Step();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedUntil(30);

        Assert.Equal(0, AllocatedUntil(90));
    }
}
