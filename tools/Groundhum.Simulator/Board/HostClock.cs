using Groundhum.Node.Hardware;

namespace Groundhum.Simulator.Board;

/// <summary>The clock as the node's thread meets it: now and then the thread is not run for a while.</summary>
internal sealed class HostClock(VirtualTime time) : IBoardClock
{
    private readonly PriorityQueue<double, double> stalls = new();
    private double nextStall = double.PositiveInfinity;

    public MonotonicTime Now
    {
        get
        {
            Run();
            return time.Now;
        }
    }

    public void Wait(double seconds)
    {
        time.Wait(seconds);
        Run();
    }

    public void Stall(double atSeconds, double forSeconds)
    {
        stalls.Enqueue(atSeconds + forSeconds, atSeconds);
        nextStall = Math.Min(nextStall, atSeconds);
    }

    /// <summary>Sits out any stall that has begun. Everything that the node calls passes through here.</summary>
    public void Run()
    {
        while (time.Seconds >= nextStall)
        {
            time.AdvanceTo(stalls.Dequeue());
            nextStall = stalls.TryPeek(out _, out var start) ? start : double.PositiveInfinity;
        }
    }
}
