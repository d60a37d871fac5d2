using Groundhum.Node.Hardware;

namespace Groundhum.Simulator.Board;

/// <summary>A pin that an emulated part drives.</summary>
public interface IEdgeSchedule
{
    /// <summary>The true second of the first edge of a kind after a time, as things stand; infinity if none is due.</summary>
    double NextEdgeAfter(double seconds, EdgeKind kind);
}

/// <summary>How long the kernel takes to stamp an edge: some microseconds, with rare outliers of hundreds.</summary>
public sealed record Latency(
    double LeastSeconds = 2e-6, double MeanExtraSeconds = 3e-6, double OutlierShare = 0.005, double OutlierSeconds = 600e-6)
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
    private readonly Queue<Edge> queue = new(capacity);
    private double seenUntil = time.Seconds;
    private double stampedAt;
    private uint sequence;

    /// <summary>Takes in the edges up to now. A part calls this before it changes what its pin will do.</summary>
    public void CatchUp()
    {
        while (pin.NextEdgeAfter(seenUntil, kind) is var next && next <= time.Seconds)
        {
            Stamp(next);
        }

        seenUntil = time.Seconds;
    }

    public bool TryRead(double timeoutSeconds, out Edge edge)
    {
        if (queue.Count < capacity && pin.NextEdgeAfter(seenUntil, kind) is var next && next > time.Seconds)
        {
            if (queue.Count == 0 && next <= time.Seconds + timeoutSeconds)
            {
                Stamp(next);
                time.AdvanceTo(stampedAt + WakeSeconds);
            }
            else if (queue.Count == 0)
            {
                time.Wait(timeoutSeconds);
            }
        }
        else
        {
            CatchUp();
        }

        if (queue.Count == 1)
        {
            time.AdvanceTo(stampedAt);
        }

        return queue.TryDequeue(out edge);
    }

    public void Dispose() => queue.Clear();

    private void Stamp(double seconds)
    {
        if (queue.Count == capacity)
        {
            queue.Dequeue();
        }

        seenUntil = seconds;
        stampedAt = Math.Max(stampedAt, seconds + latency.Draw(random));
        queue.Enqueue(new Edge(time.ToMonotonic(stampedAt), ++sequence));
    }
}
