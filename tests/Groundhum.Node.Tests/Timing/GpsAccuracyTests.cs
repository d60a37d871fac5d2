using Groundhum.Node.Timing;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Timing;

public class GpsAccuracyTests(ITestOutputHelper output)
{
    // The mean of the emulated latency without its outliers. Readings keep it, so they are early by this much.
    private const double LatencySeconds = 5e-6;

    [Fact]
    public void Locked_time_is_continuous_and_good_to_microseconds()
    {
        var rig = new GpsRig(new()) { StepSeconds = 0.1 }.RunTo(3600);

        Assert.InRange(rig.AssertSound(3590), 0, 10e-6);
        Assert.Equal(-LatencySeconds, rig.Settled.Average(one => one.ErrorSeconds), 0.3e-6);
        Assert.All(rig.Settled.Zip(rig.Settled.Skip(1)), pair =>
            Assert.Equal(pair.First.ErrorSeconds, pair.Second.ErrorSeconds, 0.3e-6));
        Assert.All(rig.Settled.Skip(50), one => Assert.Equal(TimeBasis.Locked, one.Reading.Basis));
        Assert.InRange(rig.Clock.Status.PulsesRejected[PulseRejection.Outlier], 5, 40);
        Report(rig.Settled);
    }

    [Fact]
    public void Locked_data_settles_within_ten_seconds()
    {
        var rig = new GpsRig(new()).RunTo(60);
        while (rig.RunTo(rig.Time.Seconds + 0.1).Time.Seconds < 120)
        {
            Assert.InRange(rig.Time.Now.SecondsSince(rig.Clock.SettledUntil), 0, 10);
        }
    }

    [Fact]
    public void Data_before_the_first_fix_is_timed_backwards()
    {
        var rig = new GpsRig(new() { FirstFixSeconds = 120, SendsTimeWithoutFix = true, PulsesBeforeFix = true });

        Assert.Null(rig.RunTo(119).Clock.Read(rig.Time.Now));
        Assert.InRange(rig.RunTo(200).AssertSound(190), 0, 50e-6);
        Assert.Equal(TimeBasis.Holdover, rig.Settled[0].Reading.Basis);
        Assert.InRange(rig.Clock.Status.PulsesRejected[PulseRejection.NoFix], 119, 124);
    }

    // With a swing of 4 h the drift is steady; with the others it changes sign once or more within the outage.
    [Theory]
    [InlineData(14_400, 0)]
    [InlineData(1600, 0)]
    [InlineData(1200, 1)]
    [InlineData(600, 2.1)]
    public void Ten_minutes_without_a_fix_are_bridged(double swingSeconds, double phase)
    {
        List<Checked> bridged = [];
        for (var seed = 0; seed < 6; seed++)
        {
            var receiver = new GpsReceiverSettings { Seed = seed, Outages = [new(100, 700, seed % 2 == 0)] };
            var rig = new GpsRig(receiver, crystal: new(-50, 0.1, swingSeconds, phase)).RunTo(760);

            Assert.InRange(rig.AssertSound(750), 0, 50e-6);
            Assert.Equal(TimeBasis.Bridged, rig.Settled[1600].Reading.Basis);
            bridged.AddRange(rig.Settled.Where(one => one.Reading.Basis == TimeBasis.Bridged));
        }

        Report(bridged);
    }

    [Fact]
    public void A_crystal_that_drifts_beyond_its_limit_raises_the_uncertainty()
    {
        var rig = new GpsRig(new() { Outages = [new(100, 700)] }, crystal: new(20, 1, 2000)).RunTo(760);

        rig.AssertSound(750);
    }

    [Fact]
    public void Pulses_from_just_before_the_loss_is_reported_are_not_used()
    {
        var rig = new GpsRig(new() { Outages = [new(100, 400)], OscillatorPpm = 12 }).RunTo(300);
        var status = rig.Clock.Status;

        Assert.InRange(status.PulsesRejected[PulseRejection.FixLost], 3, 5);
        Assert.InRange(rig.SettledSeconds, 95, 100);
        Assert.False(status.HasFix);
    }

    [Fact]
    public void Holdover_is_covered_by_its_uncertainty_and_does_not_settle()
    {
        var rig = new GpsRig(new() { Outages = [new(100, double.PositiveInfinity, KeepsPulsing: false)] }).RunTo(700);
        var held = rig.Read(700);

        Assert.Equal((TimeBasis.Holdover, true), (held.Reading.Basis, held.Reading.IsSecondSure));
        Assert.InRange(held.Reading.UncertaintySeconds, Math.Abs(held.ErrorSeconds), 1e-3);
        Assert.InRange(rig.SettledSeconds, 90, 100);
        Report([held]);
    }

    [Fact]
    public void After_hours_without_a_fix_the_sentences_count_the_seconds()
    {
        var outage = new GpsOutage(100, 20_000, SecondsOff: 2, SecondsOffUntil: 20_300);
        var rig = new GpsRig(new() { Outages = [outage], AnswersLeapCountPoll = false })
        {
            StepSeconds = 5,
        };

        Assert.False(rig.RunTo(20_200).Read(20_100).Reading.IsSecondSure);
        Assert.Empty(rig.Settled);
        rig.RunTo(20_400);

        // The pulses before the outage were too few to be sure of, and the crystal cannot count across it.
        Assert.False(rig.Settled[10].Reading.IsSecondSure);
        Assert.True(rig.Settled[^1].Reading.IsSecondSure);
        Assert.Equal(0, rig.Settled[^1].ErrorSeconds, 10e-6);
    }

    [Fact]
    public void A_long_outage_has_a_large_uncertainty_that_covers_its_error()
    {
        var outage = new GpsOutage(100, 20_000, SecondsOff: 2, SecondsOffUntil: 20_300);
        var rig = new GpsRig(new() { Outages = [outage] }) { StepSeconds = 5 }.RunTo(20_400);

        rig.AssertSound(20_380);
        Assert.InRange(rig.Settled[2000].Reading.UncertaintySeconds, 0.01, 0.5);
        Report(rig.Settled);
    }

    [Fact]
    public void Lost_and_spurious_pulses_do_not_move_the_time()
    {
        var rig = new GpsRig(new() { LostPulseShare = 0.2, SpuriousPulseShare = 0.3 }).RunTo(1200);

        Assert.InRange(rig.AssertSound(1180), 0, 15e-6);
        Assert.InRange(rig.Clock.Status.PulsesRejected[PulseRejection.OffBeat], 300, 420);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.9)]
    public void Sentences_alone_give_coarse_time_that_never_settles(double delay)
    {
        var rig = new GpsRig(new() { IsPulseWired = false, DelaySeconds = delay }).RunTo(900);

        Assert.Empty(rig.Settled);
        Assert.All([rig.Read(0), rig.Read(900)], one =>
        {
            Assert.Equal((TimeBasis.Sentences, false), (one.Reading.Basis, one.Reading.IsSecondSure));
            Assert.InRange(one.Reading.UncertaintySeconds, Math.Abs(one.ErrorSeconds), 1);
        });
    }

    [Fact]
    public void A_settled_reading_never_changes_and_forgetting_changes_none()
    {
        var receiver = new GpsReceiverSettings { Outages = [new(100, 200), new(215, 400)], LostPulseShare = 0.1 };
        var forgetting = new GpsRig(receiver, crystal: Crystal.Perfect).RunTo(500);
        var keeping = new GpsRig(receiver, crystal: Crystal.Perfect) { Forgets = false }.RunTo(500);

        Assert.Equal(forgetting.Settled, keeping.Settled.Select(one => keeping.Read(one.Seconds)));
        Assert.Equal(TimeBasis.Holdover, forgetting.Read(50).Reading.Basis);
    }

    [Fact]
    public void Holdover_outlasts_pulses_that_no_sentence_names()
    {
        var rig = new GpsRig(new() { Outages = [new(100, 20_000)] }) { StepSeconds = 5 }.RunTo(100);
        while (rig.Time.Seconds < 20_200)
        {
            rig.Poll(afterSeconds: 2);
        }

        var held = rig.Read(20_200);
        rig.Clock.Forget(rig.Time.Now);

        Assert.Equal(TimeBasis.Holdover, held.Reading.Basis);
        Assert.Equal(held, rig.Read(20_200));
    }

    private void Report(List<Checked> readings) => output.WriteLine(
        $"error {1e6 * Math.Sqrt(readings.Average(one => one.ErrorSeconds * one.ErrorSeconds)):F1} µs RMS, "
        + $"{1e6 * readings.Max(one => Math.Abs(one.ErrorSeconds)):F1} at worst; without the latency "
        + $"{1e6 * Math.Sqrt(readings.Average(one => Math.Pow(one.ErrorSeconds + LatencySeconds, 2))):F1} RMS; stated "
        + $"{1e6 * readings.Average(one => one.Reading.UncertaintySeconds):F1} on average, "
        + $"{1e6 * readings.Max(one => one.Reading.UncertaintySeconds):F1} at most");
}
