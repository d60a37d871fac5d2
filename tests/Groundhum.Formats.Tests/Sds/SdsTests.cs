using Groundhum.Formats.Sds;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Tests.Sds;

public sealed class SdsTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Samples_go_to_the_file_of_their_day()
    {
        using (var writer = new SdsWriter(scratch.Root))
        {
            writer.Write(Signals.Id(), UtcTime.Parse("2024-12-31T23:59:59Z"), 100, [.. Enumerable.Range(0, 250)]);
        }

        double[] In(string path) => Recordings.Open(scratch[path]).Channels(UtcSpan.Always).Single().Samples();
        Assert.Equal(Enumerable.Range(0, 100).Select(i => (double)i), In("2024/XX/A/HHZ.D/XX.A..HHZ.D.2024.366"));
        Assert.Equal(Enumerable.Range(100, 150).Select(i => (double)i), In("2025/XX/A/HHZ.D/XX.A..HHZ.D.2025.001"));
    }

    [Fact]
    public void A_second_writer_goes_on_after_the_last_whole_record()
    {
        foreach (var second in new[] { 0, 1 })
        {
            using (var writer = new SdsWriter(scratch.Root))
            {
                writer.Write(Signals.Id(), Signals.Start.AddSeconds(second), 2, [2 * second, 2 * second + 1]);
            }

            File.AppendAllText(
                ArchiveFile.In(scratch.Root).Single().PathIn(scratch.Root),
                second == 0 ? "000002D torn" : "");
        }

        var recordings = Recordings.Open(scratch.Root);
        Assert.Equal([0.0, 1, 2, 3], recordings.Channels(UtcSpan.Always).Single().Samples());
        Assert.Empty(recordings.Warnings);
    }

    [Theory]
    [InlineData("..")]
    [InlineData("a/b")]
    [InlineData("")]
    [InlineData("TOOLONG")]
    [InlineData("A\n")]
    [InlineData("駅")]
    public void No_station_code_leads_outside_the_archive(string station) =>
        Assert.Throws<BadInputException>(() => new SdsFile(Signals.Id(station), new DateOnly(2026, 1, 1)));
}
