using CsCheck;
using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Tests.Signal;

public class ChannelTests
{
    private static Trace Ramp(int from, int to, double lateSeconds = 0) =>
        new(
            Signals.Id(),
            Signals.Start.AddSeconds(from / 100.0 + lateSeconds),
            100,
            [.. Enumerable.Range(from, to - from).Select(i => (double)i)]);

    [Fact]
    public void Pieces_in_any_order_and_with_repeats_give_each_sample_once() =>
        Gen.Select(Gen.Int[0, 299], Gen.Int[1, 60])
            .List[1, 20]
            .Sample(
                pieces =>
                {
                    var channel = Channel.Assemble(pieces.Select(p => Ramp(p.Item1, p.Item1 + p.Item2))).Single();

                    var expected = pieces
                        .SelectMany(p => Enumerable.Range(p.Item1, p.Item2))
                        .Distinct()
                        .Order()
                        .ToList();
                    Assert.Equal(expected.Select(i => (double)i), channel.Samples());
                    Assert.Equal(
                        1 + expected.Zip(expected.Skip(1)).Count(p => p.Second > p.First + 1),
                        channel.Segments.Count);
                    Assert.DoesNotContain(channel.Warnings(), warning => warning.Message.Contains("overlap"));
                },
                seed: "0000000000a1",
                iter: 500);

    [Fact]
    public void A_gap_is_reported_and_no_window_spans_it()
    {
        var channel = Channel.Assemble([Ramp(0, 500), Ramp(502, 1000)]).Single();

        Assert.Contains(
            "1 gap(s), 0.02 s in all, the first at 2026-03-01T02:00:05",
            channel.Warnings().Single().Message);
        Assert.Null(channel.WindowAt(Signals.Start.AddSeconds(4.5), 1));
        Assert.Equal(400, channel.WindowAt(Signals.Start.AddSeconds(4), 1)!.Value.Read()[0]);
    }

    [Fact]
    public void A_clock_that_steps_back_leaves_a_seam_that_no_window_spans()
    {
        var channel = Channel.Assemble([Ramp(0, 500), Ramp(500, 1000, lateSeconds: -1)]).Single();

        Assert.Contains("overlap(s) with differing samples", channel.Warnings().Single().Message);
        Assert.Null(channel.WindowAt(Signals.Start.AddSeconds(4.5), 1));
    }

    [Fact]
    public void A_run_that_starts_a_fraction_of_a_sample_late_keeps_its_own_time()
    {
        var channel = Channel.Assemble([Ramp(0, 500), Ramp(500, 1000, lateSeconds: 0.003)]).Single();

        Assert.Single(channel.Segments);
        Assert.Equal(Signals.Start.AddSeconds(6.003), channel.WindowAt(Signals.Start.AddSeconds(6), 1)!.Value.Start);
    }

    [Fact]
    public void A_span_takes_its_first_sample_and_not_its_last()
    {
        var span = new UtcSpan(Signals.Start.AddSeconds(1), Signals.Start.AddSeconds(1.03));

        Assert.Equal([100.0, 101, 102], Channel.Assemble([Ramp(0, 500)], span).Single().Samples());
    }

    [Theory]
    [InlineData("2017-06-09T22:30:00Z")]
    [InlineData("2017-06-09 22:30")]
    [InlineData("2017/06/09 22:30:00 UTC")]
    [InlineData("2017-06-10T07:30:00+09:00")]
    [InlineData("20170609T223000Z")]
    public void A_time_is_read_however_it_is_spelt(string text) =>
        Assert.Equal(1_497_047_400 * UtcTime.NanosecondsPerSecond, UtcTime.Parse(text).Nanoseconds);

    [Theory]
    [InlineData("01/02/2024")]
    [InlineData("22:30")]
    [InlineData("9999-01-01")]
    public void A_time_that_is_ambiguous_or_out_of_range_is_refused(string text) =>
        Assert.Contains(text, Assert.Throws<BadInputException>(() => UtcTime.Parse(text)).Message);
}
