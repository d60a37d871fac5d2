using Groundhum.Node.Hardware;

namespace Groundhum.Simulator.Board;

/// <summary>A pin that an emulated part drives.</summary>
public interface IEdgeSchedule
{
    /// <summary>
    /// The true second of the first edge of a kind after a time, as things stand; infinity if none is due.
    /// </summary>
    double NextEdgeAfter(double seconds, EdgeKind kind);
}

/// <summary>How long the kernel takes to stamp an edge: some microseconds, with rare outliers of hundreds.</summary>
public sealed record Latency(
    double LeastSeconds = 2e-6,
    double MeanExtraSeconds = 3e-6,
    double OutlierShare = 0.005,
    double OutlierSeconds = 600e-6)
{
    public double Draw(Random random) => random.NextDouble() is var draw && draw < OutlierShare
        ? OutlierSeconds * (0.1 + 0.9 * draw / OutlierShare)
        : LeastSeconds - MeanExtraSeconds * Math.Log((1 - draw) / (1 - OutlierShare));
}

/// <summary>
/// The kernel's side of a GPIO line: it stamps edges late, numbers them, and queues them. When its queue is full it
/// drops the oldest, as the GPIO character device does.
/// </summary>
public sealed class EdgeLine(
    VirtualTime time, IEdgeSchedule pin, EdgeKind kind, Latency latency, int seed, int capacity = 1024) : IEdgeSource
{
    // From the stamp to the waiting thread running again.
    private const double WakeSeconds = 30e-6;

    private readonly Random random = new(seed);
    private readonly Queue<(double Seconds, uint Sequence)> queue = new(capacity);
    private double seenUntil = time.Seconds;
    private double stampedAt;
    private uint sequence;
    private bool isClosed;

    /// <summary>Takes in the edges up to now. A part calls this before it changes what its pin will do.</summary>
    public void CatchUp()
    {
        while (!isClosed && pin.NextEdgeAfter(seenUntil, kind) is var next && next <= time.Seconds)
        {
            Stamp(next);
        }

        seenUntil = time.Seconds;
    }

    public bool TryRead(double timeoutSeconds, out Edge edge)
    {
        var deadline = time.Seconds + timeoutSeconds;
        var next = pin.NextEdgeAfter(seenUntil, kind);
        if (next <= time.Seconds)
        {
            CatchUp();
        }
        else if (queue.Count == 0 && next <= deadline)
        {
            Stamp(next);
        }

        // An edge cannot be read before the kernel has stamped it.
        if (!queue.TryPeek(out var oldest) || oldest.Seconds > deadline)
        {
            time.AdvanceTo(deadline);
            edge = default;
            return false;
        }

        if (oldest.Seconds > time.Seconds)
        {
            time.AdvanceTo(oldest.Seconds + WakeSeconds);
        }

        queue.Dequeue();
        edge = new Edge(time.ToMonotonic(oldest.Seconds), oldest.Sequence);
        return true;
    }

    public void Dispose()
    {
        isClosed = true;
        queue.Clear();
    }

    private void Stamp(double seconds)
    {
        if (queue.Count == capacity)
        {
            queue.Dequeue();
        }

        seenUntil = seconds;
        stampedAt = Math.Max(stampedAt, seconds + latency.Draw(random));
        queue.Enqueue((stampedAt, ++sequence));
    }
}
