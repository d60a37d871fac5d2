namespace Groundhum.Seismology.Signal;

/// <summary>All that one channel recorded, as sorted segments that do not overlap.</summary>
public sealed class Channel
{
    // Enough of an overlap to tell a second copy from a different recording.
    private const int SamplesCompared = 4096;

    private readonly List<Segment> segments = [];
    private readonly List<UtcSpan> conflicts = [];
    private readonly List<ISampleRun> runs;
    private readonly UtcSpan span;

    /// <summary>
    /// Assembles runs given in any order. A second copy of the same samples is dropped. Where two runs disagree
    /// the one that starts first is kept, and the seam counts as a gap, so that no window spans it.
    /// </summary>
    public Channel(ChannelId id, IEnumerable<ISampleRun> runs, UtcSpan span)
    {
        (Id, this.span) = (id, span);
        this.runs = [.. runs.Where(run => SpanOf(run).Overlaps(span))];
        foreach (var segment in Segment.Chain(this.runs).Select(whole => whole.Within(span)).OfType<Segment>())
        {
            Add(segment);
        }
    }

    public ChannelId Id { get; }

    public IReadOnlyList<Segment> Segments => segments;

    public IReadOnlyList<UtcSpan> Spans => [.. segments.Select(segment => segment.Span)];

    /// <summary>The lowest rate of any segment.</summary>
    public double SampleRateHz => segments.Min(segment => segment.SampleRateHz);

    public long SampleCount => segments.Sum(segment => segment.Count);

    /// <summary>The channels that have samples in a span, sorted by name.</summary>
    public static IReadOnlyList<Channel> Assemble(IEnumerable<ISampleRun> runs, UtcSpan? span = null) =>
        [
            .. runs.GroupBy(run => run.Id)
                .Select(group => new Channel(group.Key, group, span ?? UtcSpan.Always))
                .Where(channel => channel.segments.Count > 0)
                .OrderBy(channel => channel.Id.ToString(), StringComparer.Ordinal),
        ];

    /// <summary>The time of the samples whose recorder doubted it.</summary>
    public double DoubtfulSeconds =>
        runs.Where(run => run.Quality.IsTimeDoubtful).Sum(run => SpanOf(run).Intersect(span).Seconds);

    /// <summary>The channel without those samples; null if none is left.</summary>
    public Channel? WellTimed() =>
        DoubtfulSeconds == 0 ? this : Assemble(runs.Where(run => !run.Quality.IsTimeDoubtful), span).SingleOrDefault();

    /// <summary>The part of the channel in a span; null if it has no sample there.</summary>
    public Channel? Within(UtcSpan part) => Assemble(runs, span.Intersect(part)).SingleOrDefault();

    /// <summary>Whether the sensor is known for every sample.</summary>
    internal bool IsCalibrated => segments.TrueForAll(segment => segment.Response is not null);

    /// <summary>The window that begins at the sample nearest a time, or null if a sample of it is missing.</summary>
    public Window? WindowAt(UtcTime start, double seconds)
    {
        var middle = start.AddSeconds(seconds / 2);
        int low = 0,
            high = segments.Count - 1;
        while (low < high)
        {
            var at = (low + high + 1) / 2;
            (low, high) = segments[at].Span.Start <= middle ? (at, high) : (low, at - 1);
        }

        var segment = segments[low];
        var first = (long)Math.Floor(segment.IndexOf(start) + 0.5);
        var count = (int)Math.Round(seconds * segment.SampleRateHz);
        return first >= 0 && first + count <= segment.Count ? new Window(segment, first, count) : null;
    }

    /// <summary>Gaps, conflicting overlaps, and what the recorder flagged.</summary>
    public IEnumerable<DataWarning> Warnings()
    {
        var gaps = segments
            .Zip(segments.Skip(1), (a, b) => new UtcSpan(a.Span.End, b.Span.Start))
            .Where(gap => gap.Seconds * SampleRateHz > 0.5)
            .ToList();
        if (gaps.Count > 0)
        {
            yield return new DataWarning(
                WarningCode.Gap,
                Id.Station,
                $"{Id} has {gaps.Count} gap(s), {gaps.Sum(gap => gap.Seconds):0.###} s in all, "
                    + $"the first at {gaps[0].Start}");
        }

        if (conflicts.Count > 0)
        {
            yield return new DataWarning(
                WarningCode.Gap,
                Id.Station,
                $"{Id} has {conflicts.Count} overlap(s) with differing samples, the first from {conflicts[0]}; "
                    + (
                        runs.Exists(run => run.Quality.HasLeapSecond)
                            ? "a leap second has no time of its own, and is not used"
                            : "the recording that starts earlier is used"));
        }

        if (DoubtfulSeconds > 0)
        {
            yield return new DataWarning(
                WarningCode.PoorTiming,
                Id.Station,
                $"{Id} has {DoubtfulSeconds:0.#} s whose time is flagged as doubtful");
        }

        if (runs.Exists(run => run.Quality.IsClipped))
        {
            var first = runs.Where(run => run.Quality.IsClipped).Min(run => run.Start);
            yield return new DataWarning(
                WarningCode.Clipped,
                Id.Station,
                $"{Id} reached the digitizer's limit, first after {first}; lower the gain");
        }
    }

    private static UtcSpan SpanOf(ISampleRun run) => new(run.Start, run.Start.AddSeconds(run.Count / run.SampleRateHz));

    private void Add(Segment segment)
    {
        if (segments.Count == 0)
        {
            segments.Add(segment);
            return;
        }

        var last = segments[^1];
        var overlap = (long)Math.Clamp(Math.Round(segment.IndexOf(last.Span.End)), 0, segment.Count);
        var agrees = overlap == 0 || Repeats(segment, overlap);
        if (!agrees)
        {
            conflicts.Add(new UtcSpan(segment.Span.Start, UtcTime.Min(segment.Span.End, last.Span.End)));
        }

        if (segment.Slice(overlap, segment.Count) is not { } rest)
        {
            return;
        }

        if (agrees && last.IsContinuedBy(rest))
        {
            last.Append(rest);
        }
        else
        {
            segments.Add(rest);
        }
    }

    private bool Repeats(Segment segment, long overlap)
    {
        var count = (int)Math.Min(overlap, SamplesCompared);
        var incoming = new Window(segment, overlap - count, count);
        return WindowAt(incoming.Start, count / segment.SampleRateHz) is { } held
            && held.Read().AsSpan().SequenceEqual(incoming.Read());
    }
}
