namespace Groundhum.Seismology.Signal;

/// <summary>The time from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
public readonly record struct UtcSpan(UtcTime Start, UtcTime End)
{
    public static UtcSpan Always { get; } = new(UtcTime.MinValue, UtcTime.MaxValue);

    public bool IsEmpty => End <= Start;

    public double Seconds => IsEmpty ? 0 : End.SecondsSince(Start);

    /// <summary>A span from optional limits, as users give them.</summary>
    /// <exception cref="BadInputException">The end is not after the start.</exception>
    public static UtcSpan Between(UtcTime? start, UtcTime? end)
    {
        var span = new UtcSpan(start ?? UtcTime.MinValue, end ?? UtcTime.MaxValue);
        return span.IsEmpty ? throw new BadInputException($"the end ({end}) is not after the start ({start})") : span;
    }

    public UtcSpan Intersect(UtcSpan other) => new(UtcTime.Max(Start, other.Start), UtcTime.Min(End, other.End));

    public bool Overlaps(UtcSpan other) => !Intersect(other).IsEmpty;

    /// <summary>The whole UTC hours that the span reaches into.</summary>
    public IEnumerable<UtcSpan> Hours() => Steps(UtcTime.NanosecondsPerDay / 24);

    /// <summary>The whole UTC days that the span reaches into.</summary>
    public IEnumerable<UtcSpan> Days() => Steps(UtcTime.NanosecondsPerDay);

    /// <summary>The time that two sorted lists of disjoint spans share.</summary>
    public static IReadOnlyList<UtcSpan> Shared(IReadOnlyList<UtcSpan> first, IReadOnlyList<UtcSpan> second)
    {
        var shared = new List<UtcSpan>();
        for (int i = 0, j = 0; i < first.Count && j < second.Count;)
        {
            if (first[i].Overlaps(second[j]))
            {
                shared.Add(first[i].Intersect(second[j]));
            }

            _ = first[i].End < second[j].End ? i++ : j++;
        }

        return shared;
    }

    public override string ToString() => $"{Start} to {End}";

    private IEnumerable<UtcSpan> Steps(long step)
    {
        var first = Start.Nanoseconds - ((Start.Nanoseconds % step) + step) % step;
        for (var at = first; !IsEmpty && at < End.Nanoseconds; at += step)
        {
            yield return new UtcSpan(new UtcTime(at), new UtcTime(at + step));
        }
    }
}
