namespace Groundhum.Node.Tests.Linux;

internal static class Garbage
{
    /// <summary>The bytes that an action allocates once its first run has bound its native calls.</summary>
    public static long Of(Action action)
    {
        action();
        var before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
