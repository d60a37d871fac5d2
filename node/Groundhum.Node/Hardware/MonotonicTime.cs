namespace Groundhum.Node.Hardware;

/// <summary>A reading of the board's monotonic clock, which never steps and knows nothing of UTC.</summary>
public readonly record struct MonotonicTime(long Nanoseconds) : IComparable<MonotonicTime>
{
    public MonotonicTime AddSeconds(double seconds) => new(Nanoseconds + (long)Math.Round(seconds * 1e9));

    public double SecondsSince(MonotonicTime earlier) => (Nanoseconds - earlier.Nanoseconds) / 1e9;

    public int CompareTo(MonotonicTime other) => Nanoseconds.CompareTo(other.Nanoseconds);

    public static bool operator <(MonotonicTime a, MonotonicTime b) => a.Nanoseconds < b.Nanoseconds;

    public static bool operator >(MonotonicTime a, MonotonicTime b) => a.Nanoseconds > b.Nanoseconds;

    public static bool operator <=(MonotonicTime a, MonotonicTime b) => a.Nanoseconds <= b.Nanoseconds;

    public static bool operator >=(MonotonicTime a, MonotonicTime b) => a.Nanoseconds >= b.Nanoseconds;
}
