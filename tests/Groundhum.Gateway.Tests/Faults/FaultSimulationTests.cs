using System.Text.Json;
using Groundhum.Formats;
using Groundhum.Formats.Sds;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;

namespace Groundhum.Gateway.Tests.Faults;

/// <summary>
/// Two emulated nodes and a gateway through two minutes around midnight, with a fault every few seconds. A seed
/// replays its run. GROUNDHUM_FAULT_SEEDS=FIRST-LAST chooses others than the usual few.
/// </summary>
public class FaultSimulationTests
{
    private const int FaultySeconds = 110;
    private const int CalmSeconds = 10;

    // The chip's start and the filter's reach.
    private const double BootSeconds = 1.5;

    // The promise is 5 s. A cut falls somewhere in the second after the one that is noted.
    private const double CutSeconds = 4;

    private static readonly UtcTime Origin = UtcTime.Parse("2026-03-09T23:59:15Z");

    // In these a small card fills around a restart, or a spool fills holes in the archive.
    private static readonly int[] Telling = [45, 84, 116, 128, 144, 205, 312];

    public static TheoryData<int> Seeds =>
        Array.ConvertAll((Environment.GetEnvironmentVariable("GROUNDHUM_FAULT_SEEDS") ?? "1-30").Split('-'), int.Parse)
            is [var first, var last]
            ? [.. Enumerable.Range(first, last - first + 1).Union(Telling)]
            : [];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Nothing_acknowledged_is_lost_nothing_is_doubled_and_every_gap_has_its_cause(int seed)
    {
        // A node may delete what a gateway had, so a run has small cards or replaced gateways, but not both.
        var (random, hasSmallCards) = (new Random(seed), seed % 3 == 0);
        using var scratch = new Scratch();
        await using var gateway = new FaultyGateway(scratch, !hasSmallCards, new Random(random.Next()));
        await gateway.StepAsync(0, isCalm: true);
        long? Card() => hasSmallCards ? random.Next(350_000, 1_100_000) : null;
        using var a = new FaultyNode("A", scratch["A"], Origin, gateway, Card(), new Random(random.Next()));
        using var b = new FaultyNode("B", scratch["B"], Origin, gateway, Card(), new Random(random.Next()));
        for (var second = 0; second < FaultySeconds + CalmSeconds; second++)
        {
            await gateway.StepAsync(second, second >= FaultySeconds);
            await a.StepAsync(second, second >= FaultySeconds);
            await b.StepAsync(second, second >= FaultySeconds);
        }

        await a.FinishAsync(FaultySeconds + CalmSeconds);
        await b.FinishAsync(FaultySeconds + CalmSeconds);

        var archive = Path.Combine(gateway.Folder, "archive");
        var (held, kept) = (
            TestNode.Contents(archive),
            new[] { a, b }.SelectMany(node => TestNode.Contents($"{node.Folder}/archive")).ToList());
        Assert.Equal(hasSmallCards ? held.Intersect(kept).Order() : held.Order(), kept.Order());
        Assert.All(held, file => Assert.NotNull(SdsFile.Parse(Path.GetFileName(file.Path))));
        foreach (var (number, name, offset, records) in a.Acknowledged.Concat(b.Acknowledged))
        {
            var path = SdsFile.Parse(name)!.PathIn(scratch[$"gateway-{number}/archive"]);
            Assert.True(
                records.Length == 0 || records.SequenceEqual(ArchiveFile.Read(path, offset, records.Length)),
                $"{path} at {offset}");
        }

        var runs = Recordings.Open(archive).Files.SelectMany(file => file.Runs).ToList();
        foreach (var channel in Channel.Assemble(runs))
        {
            Assert.Equal(channel.SampleCount, runs.Where(run => run.Id == channel.Id).Sum(run => run.Count));
            AssertComplete(channel, channel.Id.Station == "A" ? a : b);
            AssertTrueToTheSignal(channel);
        }

        AssertGapsExplained(a);
        AssertGapsExplained(b);
    }

    // Samples that never got a time carry other labels, so they are counted and not placed.
    private static void AssertComplete(Channel channel, FaultyNode node)
    {
        var due = Enumerable
            .Range(0, 10 * (FaultySeconds + CalmSeconds))
            .Select(tenth => tenth / 10.0)
            .Where(at => node.Lives.Exists(life => at >= life.From + BootSeconds && at + 0.1 <= life.To - CutSeconds))
            .Where(at => !node.Excused.Exists(span => at >= span.From && at <= span.To))
            .ToList();
        var missing = due.FindAll(at => channel.WindowAt(Origin.AddSeconds(at), 0.02) is null);
        Assert.True(
            missing.Count / 10.0 <= channel.DoubtfulSeconds && channel.SampleCount >= 10 * due.Count,
            $"{channel.Id} lacks {missing.Count / 10.0} s from {missing.FirstOrDefault()}; lives {string.Join(' ', node.Lives)}"
        );
    }

    private static void AssertTrueToTheSignal(Channel channel)
    {
        foreach (var trace in channel.WellTimed()?.Segments.SelectMany(segment => segment.Read(1000)) ?? [])
        {
            var (axis, start) = ("ZNE".IndexOf(channel.Id.Channel[^1]), trace.Start.SecondsSince(Origin));
            Assert.InRange(
                trace.Samples.Select((value, i) => Math.Abs(value - FaultyNode.Signal(axis, start + i / 100.0))).Max(),
                0,
                200);
        }
    }

    private static void AssertGapsExplained(FaultyNode node)
    {
        static NodeEvent? Parse(string line) =>
            line.StartsWith("{\"utc\"", StringComparison.Ordinal)
            && line.EndsWith('}')
            && line.All(c => c is >= ' ' and <= '~')
                ? JsonSerializer.Deserialize(line, WireJson.Default.NodeEvent)
                : null;
        var gaps = File.ReadLines($"{node.Folder}/events.jsonl")
            .Select(Parse)
            .Where(entry => entry?.Kind == "gap")
            .ToList();
        var spans = Recordings.Open($"{node.Folder}/archive").Channels(UtcSpan.Always)[0].Spans;
        Assert.All(gaps, gap =>
            Assert.Matches("lost its power|started again|card was full|clock was set|not read in time", gap!.Message));
        Assert.All(spans.Zip(spans.Skip(1), (before, after) => new UtcSpan(before.End, after.Start)), hole =>
            Assert.Contains(gaps, gap => hole.Overlaps(new UtcSpan(gap!.FromUtc!.Value, gap.UntilUtc!.Value))));
    }
}
