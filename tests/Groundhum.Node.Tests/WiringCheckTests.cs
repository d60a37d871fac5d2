using Groundhum.Node.Checking;
using Groundhum.Node.Tests.Recording;
using Groundhum.Node.Timing;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests;

public class WiringCheckTests
{
    private static List<Finding> Check(Night night) =>
        [
            .. WiringCheck.Digitizer(night.Node.Board, night.Node.Settings.Digitizer, night.Plan.Channels),
            .. WiringCheck.Gps(night.Node.Board, night.Node.Settings.Gps!, new GpsClockSettings()),
        ];

    [Fact]
    public void A_sound_node_is_described()
    {
        using var night = new Night(parts: new EmulatedParts(BoardCrystal: new Crystal(31)));

        var findings = Check(night);

        Assert.Equal(["digitizer", "EHZ", "EHN", "EHE", "gps"], findings.Select(finding => finding.Part));
        Assert.All(findings, finding => Assert.Equal(Verdict.Ok, finding.Verdict));
        Assert.Matches(@"2026-03-01 02:00:\d\d UTC, crystal \+3[01]\.\d ppm", findings[^1].Text);
    }

    [Theory]
    [InlineData("no chip", "digitizer", "reads all ones")]
    [InlineData("wrong clock", "digitizer", "clock")]
    [InlineData("dead sensor", "EHN", "no motion at all")]
    [InlineData("open input", "EHN", "clips")]
    [InlineData("no antenna", "gps", "antenna")]
    [InlineData("no PPS", "gps", "PPS wire")]
    public void A_fault_is_put_down_to_its_part_with_what_to_look_at(string fault, string part, string advice)
    {
        var receiver = new GpsReceiverSettings
        {
            FirstFixSeconds = fault == "no antenna" ? 1e6 : 0,
            IsPulseWired = fault != "no PPS",
        };
        using var night = new Night(
            parts: new EmulatedParts(
                ChipCrystal: new Crystal(fault == "wrong clock" ? -100_000 : 0),
                Receiver: receiver),
            counts: (channel, seconds) =>
                (channel, fault) switch
                {
                    (1, "dead sensor") => 0,
                    (1, "open input") => 1e7,
                    _ => 1000 * Math.Sin(30 * seconds),
                });
        if (fault == "no chip")
        {
            night.Node.Chip.Inject(ChipFault.StuckOnes, 0);
        }

        var found = Check(night).Single(finding => finding.Verdict != Verdict.Ok);

        Assert.Equal((part, Verdict.Fault), (found.Part, found.Verdict));
        Assert.Contains(advice, found.Text);
    }
}
