using System.Threading.Channels;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Nodes;

/// <summary>
/// Carries one station's traces from the ground, which makes all stations' together, to its node's thread.
/// </summary>
internal sealed class StationFeed(CancellationToken stop)
{
    private readonly Channel<Trace> queue = System.Threading.Channels.Channel.CreateBounded<Trace>(16);
    private readonly Dictionary<ChannelId, Queue<Trace>> setAside = [];

    public ChannelWriter<Trace> Writer => queue.Writer;

    /// <summary>Waits for each trace in turn, until the ground ends or all is stopped.</summary>
    public IEnumerable<Trace> All()
    {
        while (Next() is { } trace)
        {
            yield return trace;
        }
    }

    /// <summary>Waits for a channel's next trace; null if it has no more.</summary>
    public Trace? Next(ChannelId id)
    {
        while (Of(id).Count == 0 && Next() is { } trace)
        {
            Of(trace.Id).Enqueue(trace);
        }

        return Of(id).TryDequeue(out var next) ? next : null;
    }

    private Queue<Trace> Of(ChannelId id) =>
        setAside.TryGetValue(id, out var traces) ? traces : setAside[id] = new Queue<Trace>();

    private Trace? Next()
    {
        try
        {
            return queue.Reader.ReadAsync(stop).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is ChannelClosedException or OperationCanceledException)
        {
            return null;
        }
    }
}
