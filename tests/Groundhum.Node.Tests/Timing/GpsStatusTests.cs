using Groundhum.Node.Hardware;
using Groundhum.Node.Timing;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Timing;

public class GpsStatusTests
{
    [Fact]
    public void A_sound_receiver_gives_position_and_crystal_error()
    {
        var status = new GpsRig(new(), crystal: new Crystal(-37)).RunTo(100).Clock.Status;

        Assert.Equal((true, 9, true, null), (status.HasFix, status.Satellites, status.IsSecondSure, status.Problem));
        Assert.Equal(-41.28, status.MeanPosition!.Value.LatitudeDeg, 1e-7);
        Assert.Equal(174.78, status.MeanPosition!.Value.LongitudeDeg, 1e-7);
        Assert.Equal(-37, status.CrystalErrorPpm!.Value, 0.3);
        Assert.InRange(status.PulsesUsed, 85, 100);
    }

    [Fact]
    public void Each_fault_names_what_to_look_at()
    {
        static string? Problem(GpsReceiverSettings receiver) => new GpsRig(receiver).RunTo(60).Clock.Status.Problem;
        var clock = new GpsClock(new GpsClockSettings());

        Assert.Contains("TX", clock.Status.Problem);
        clock.AddSerial([0xF8, 0x80, 0x00], default, default);
        Assert.Contains("baud", clock.Status.Problem);
        Assert.Contains("RMC", Problem(new() { Sentences = ["GGA"] }));
        Assert.Contains("antenna", Problem(new() { FirstFixSeconds = 100 }));
        Assert.Contains("PPS wire", Problem(new() { IsPulseWired = false }));
        Assert.Contains("noise", Problem(new() { LostPulseShare = 1, SpuriousPulseShare = 1 }));
        Assert.Contains("13 min", Problem(new() { AnswersLeapCountPoll = false }));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    public void A_pin_that_pulses_faster_than_once_a_second_is_no_beat(int hertz)
    {
        var rig = new GpsRig(new() { IsPulseWired = false });
        for (var edge = 1u; edge < 60 * hertz; edge++)
        {
            rig.RunTo((double)edge / hertz).Clock.AddPulse(new Edge(rig.Time.ToMonotonic((double)edge / hertz), edge));
        }

        Assert.Equal(0, rig.Clock.Status.PulsesUsed);
        Assert.Contains("once a second", rig.Clock.Status.Problem);
    }

    [Fact]
    public void The_emulated_port_delivers_bytes_at_its_baud_rate()
    {
        var time = new VirtualTime(Signals.Start, Crystal.Perfect);
        using var receiver = new GpsReceiver(time, new() { Baud = 4800, DelaySeconds = 0.3, DelayJitterSeconds = 0 });
        var buffer = new byte[500];

        time.AdvanceTo(1.3);
        Assert.Equal(0, receiver.Read(buffer));
        time.AdvanceTo(1.401);
        Assert.Equal(48, receiver.Read(buffer));
        Assert.Equal("$GNRMC,020001.00,A,4116.80000,S,17446.80000,E,0."u8, buffer.AsSpan(0, 48));
        Assert.Equal(2, receiver.NextEdgeAfter(1.4, EdgeKind.Rising));
    }
}
