namespace Groundhum.Seismology.Signal;

/// <summary>
/// Runs that follow one another with no gap. Each keeps its own start time, so a recorder whose clock drifts
/// against its nominal rate is still timed to a fraction of a sample.
/// </summary>
public sealed class Segment
{
    // libmseed's default: rates this close are one rate.
    private const double RateTolerance = 1e-4;

    // A sample this close to a limit, in samples, is on it: rounding must not move it across.
    private const double EdgeTolerance = 1e-3;

    private readonly List<Piece> pieces = [];
    private readonly List<long> firstIndices = [];

    private Segment(Piece first) => Append(first);

    public ChannelId Id => pieces[0].Run.Id;

    public double SampleRateHz => pieces[0].Run.SampleRateHz;

    public Response? Response => pieces[0].Run.Response;

    public long Count { get; private set; }

    /// <summary>The worst of any of its runs.</summary>
    public SampleQuality Quality => pieces.Select(piece => piece.Run.Quality).Aggregate((all, one) => all.Worst(one));

    /// <summary>From the first sample to one sample interval past the last.</summary>
    public UtcSpan Span => new(pieces[0].Start, pieces[^1].End);

    /// <summary>Chains the runs of one channel, in any order, into segments sorted by start. Overlaps stay.</summary>
    public static IReadOnlyList<Segment> Chain(IEnumerable<ISampleRun> runs)
    {
        var segments = new List<Segment>();
        var open = new List<Segment>();
        foreach (var run in runs.Where(run => run.Count > 0).OrderBy(run => run.Start))
        {
            var piece = new Piece(run, 0, run.Count);
            open.RemoveAll(segment => run.Start.SecondsSince(segment.Span.End) * segment.SampleRateHz > 0.5);
            if (open.Find(segment => segment.IsContinuedBy(piece)) is { } continued)
            {
                continued.Append(piece);
            }
            else
            {
                segments.Add(new Segment(piece));
                open.Add(segments[^1]);
            }
        }

        return segments;
    }

    public UtcTime TimeOf(long index)
    {
        var at = PieceAt(index);
        return pieces[at].Start.AddSeconds((index - firstIndices[at]) / pieces[at].Run.SampleRateHz);
    }

    /// <summary>The position of a time in samples, which may be fractional or lie outside the segment.</summary>
    public double IndexOf(UtcTime time)
    {
        int low = 0, high = pieces.Count - 1;
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = pieces[middle].Start <= time ? (middle, high) : (low, middle - 1);
        }

        return firstIndices[low] + time.SecondsSince(pieces[low].Start) * pieces[low].Run.SampleRateHz;
    }

    public void CopyTo(long index, Span<double> destination)
    {
        for (var at = PieceAt(index); !destination.IsEmpty; at++)
        {
            var skip = (int)(index - firstIndices[at]);
            var count = Math.Min(pieces[at].Count - skip, destination.Length);
            pieces[at].Run.CopyTo(pieces[at].Offset + skip, destination[..count]);
            destination = destination[count..];
            index += count;
        }
    }

    /// <summary>The samples in order, in traces of at most <paramref name="maxSamples"/>.</summary>
    public IEnumerable<Trace> Read(int maxSamples)
    {
        for (long index = 0; index < Count; index += maxSamples)
        {
            var samples = new double[Math.Min(maxSamples, Count - index)];
            CopyTo(index, samples);
            yield return new Trace(Id, TimeOf(index), SampleRateHz, samples);
        }
    }

    /// <summary>The samples whose times lie in a span, or null if there are none.</summary>
    public Segment? Within(UtcSpan span) => Slice(FirstIndexFrom(span.Start), FirstIndexFrom(span.End));

    internal Segment? Slice(long from, long to)
    {
        Segment? slice = null;
        for (var at = from < to ? PieceAt(from) : pieces.Count; at < pieces.Count && firstIndices[at] < to; at++)
        {
            var skip = (int)Math.Max(0, from - firstIndices[at]);
            var count = (int)Math.Min(pieces[at].Count, to - firstIndices[at]) - skip;
            var piece = new Piece(pieces[at].Run, pieces[at].Offset + skip, count);
            slice?.Append(piece);
            slice ??= new Segment(piece);
        }

        return slice;
    }

    internal bool IsContinuedBy(Segment next) => IsContinuedBy(next.pieces[0]);

    internal void Append(Segment next) => next.pieces.ForEach(Append);

    private bool IsContinuedBy(Piece next) =>
        Math.Abs(next.Run.SampleRateHz / SampleRateHz - 1) < RateTolerance
        && Math.Abs(next.Start.SecondsSince(Span.End)) * SampleRateHz <= 0.5
        && Equals(next.Run.Response, Response);

    private void Append(Piece piece)
    {
        pieces.Add(piece);
        firstIndices.Add(Count);
        Count += piece.Count;
    }

    private long FirstIndexFrom(UtcTime time) =>
        (long)Math.Clamp(Math.Ceiling(IndexOf(time) - EdgeTolerance), 0, Count);

    private int PieceAt(long index)
    {
        var found = firstIndices.BinarySearch(index);
        return found >= 0 ? found : ~found - 1;
    }

    private readonly record struct Piece(ISampleRun Run, int Offset, int Count)
    {
        public UtcTime Start => Run.Start.AddSeconds(Offset / Run.SampleRateHz);

        public UtcTime End => Run.Start.AddSeconds((Offset + Count) / Run.SampleRateHz);
    }
}
