using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Timing;

public class GpsSecondTests
{
    private const string BeforeNewYear = "2026-12-31T23:55:00.3Z";

    private static readonly DateOnly NewYear = new(2027, 1, 1);
    private static readonly GpsReceiverSettings Mute = new() { AnswersLeapCountPoll = false };

    [Fact]
    public void A_late_sentence_does_not_shift_the_second() =>
        new GpsRig(new() { LateShare = 0.1 }).RunTo(600).AssertSound(590);

    [Fact]
    public void A_wrong_sentence_does_not_shift_the_second() =>
        new GpsRig(new() { WrongShare = 0.1, CorruptShare = 0.1 }).RunTo(600).AssertSound(585);

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.9)]
    public void A_burst_that_runs_past_the_next_pulse_still_names_its_own(double delay) =>
        new GpsRig(new() { DelaySeconds = delay, Sentences = ["GGA", "GSA", "RMC", "ZDA"], MixesBinary = true })
            .RunTo(100)
            .AssertSound(90);

    [Fact]
    public void Sentences_that_waited_through_a_stall_name_no_pulse()
    {
        var rig = new GpsRig(new(), clock: new() { HasBackupBattery = true });
        while (rig.Time.Seconds < 100)
        {
            rig.Poll(afterSeconds: 2);
        }

        Assert.Null(rig.Clock.Read(rig.Time.Now));
        rig.RunTo(130).AssertSound(120);
    }

    [Fact]
    public void Without_evidence_nothing_settles_before_thirteen_minutes_of_fix()
    {
        var rig = new GpsRig(Mute with { FirstFixSeconds = 30 }).RunTo(805);

        Assert.Empty(rig.Settled);
        Assert.False(rig.Read(400).Reading.IsSecondSure);
        rig.RunTo(840).AssertSound(830);
    }

    [Fact]
    public void A_backup_battery_spares_the_wait() =>
        new GpsRig(Mute, clock: new() { HasBackupBattery = true }).RunTo(45).AssertSound(35);

    [Theory]
    [InlineData(2, false, 330)]
    [InlineData(18, false, 330)]
    [InlineData(1, true, 340)]
    [InlineData(1, false, 810)]
    [InlineData(-2, false, 1110)]
    public void The_correction_gives_earlier_data_its_second(int off, bool answers, double sureBy)
    {
        var rig = new GpsRig(new() { SecondsOff = off, SecondsOffUntil = 300, AnswersLeapCountPoll = answers });

        Assert.Equal(off, rig.RunTo(299).Read(100).ErrorSeconds, 1e-4);
        Assert.Empty(rig.Settled);
        rig.RunTo(sureBy).AssertSound(sureBy - 10);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_receiver_that_restarts_seconds_off_shifts_nothing(bool hasBattery)
    {
        var restart = new GpsOutage(100, 140, KeepsPulsing: false, SecondsOff: 3, SecondsOffUntil: 800);
        var rig = new GpsRig(new() { Outages = [restart] }, clock: new() { HasBackupBattery = hasBattery });

        rig.RunTo(700).AssertSound(690);
        rig.RunTo(900).AssertSound(890);
    }

    [Fact]
    public void A_trusted_receiver_that_disagrees_holds_data_back()
    {
        var restart = new GpsOutage(100, 140, SecondsOff: 3, SecondsOffUntil: 800);
        var rig = new GpsRig(Mute with { Outages = [restart] }, clock: new() { HasBackupBattery = true }).RunTo(700);

        Assert.False(rig.Read(600).Reading.IsSecondSure);
        Assert.Equal(0, rig.Read(600).ErrorSeconds, 1e-4);
        Assert.Contains("battery", rig.Clock.Status.Problem);
        rig.RunTo(830).AssertSound(820);
    }

    [Fact]
    public void A_restart_before_the_second_is_sure_is_not_taken_for_the_correction()
    {
        var restart = new GpsOutage(100, 140, SecondsOff: 2, SecondsOffUntil: 850);
        var rig = new GpsRig(Mute with { Outages = [restart], SecondsOff = 5, SecondsOffUntil = 100 }).RunTo(845);

        Assert.Empty(rig.Settled);
        rig.RunTo(880).AssertSound(870);
    }

    [Theory]
    [InlineData("2026-03-10T23:59:00Z", 2025)]
    [InlineData("2026-12-31T23:59:00Z", 2025)]
    [InlineData("2028-02-28T23:59:00Z", 2025)]
    [InlineData("2017-06-09T23:59:00Z", 2017)]
    [InlineData("2003-10-01T12:00:00Z", 2003)]
    public void The_date_is_right_through_midnight_even_1024_weeks_behind(string origin, int earliestYear)
    {
        foreach (var isBehind in new[] { false, true })
        {
            var receiver = new GpsReceiverSettings { Is1024WeeksBehind = isBehind };
            new GpsRig(receiver, origin, clock: new() { EarliestDate = new(earliestYear, 1, 1) })
                .RunTo(120)
                .AssertSound(110);
        }
    }

    [Theory]
    [InlineData(LeapStyle.Second60)]
    [InlineData(LeapStyle.RepeatsLastSecond)]
    [InlineData(LeapStyle.RepeatsMidnight)]
    public void A_leap_second_is_counted_from_its_own_start(LeapStyle style)
    {
        var rig = new GpsRig(new() { LeapSecondBefore = NewYear, LeapStyle = style }, BeforeNewYear).RunTo(400);

        rig.AssertSound(390);
        Assert.All(rig.Settled, one => Assert.Equal(one.Seconds > 299.7 ? 1 : 0, one.Reading.LeapSeconds));
    }

    [Fact]
    public void A_leap_second_within_an_outage_is_found_after_it()
    {
        var rig = new GpsRig(new() { LeapSecondBefore = NewYear, Outages = [new(200, 400)] }, BeforeNewYear);

        Assert.False(rig.RunTo(350).Read(340).Reading.IsSecondSure);
        rig.RunTo(460).AssertSound(450);
    }

    [Fact]
    public void Second_60_before_the_second_is_sure_is_not_taken_for_the_correction()
    {
        var rig = new GpsRig(Mute with { LeapSecondBefore = NewYear }, BeforeNewYear).RunTo(700);

        Assert.Empty(rig.Settled);
        rig.RunTo(810).AssertSound(800);
    }

    [Fact]
    public void A_new_year_before_the_second_is_sure_leaves_no_doubt() =>
        new GpsRig(Mute, BeforeNewYear).RunTo(810).AssertSound(800);

    [Theory]
    [InlineData(1, 299.5, false)]
    [InlineData(2, 500, true)]
    public void Data_before_a_leap_second_that_cannot_be_told_is_flagged(int off, double until, bool leaps)
    {
        DateOnly? leap = leaps ? NewYear : null;
        var receiver = Mute with { SecondsOff = off, SecondsOffUntil = until, LeapSecondBefore = leap };
        var rig = new GpsRig(receiver, BeforeNewYear).RunTo(820);

        Assert.All(rig.Settled[..1190], one => Assert.False(one.Reading.IsSecondSure));
        Assert.All(rig.Settled[1210..], one => Assert.True(one.Reading.IsSecondSure));
        Assert.All(rig.Settled.Where(one => one.Reading.IsSecondSure), one => Assert.Equal(0, one.ErrorSeconds, 1e-4));
    }
}
