using Groundhum.Node.Recording;

namespace Groundhum.Simulator.Nodes;

/// <summary>A real node, in this process or its own, whose samples come from a simulated ground.</summary>
internal interface ISimulatedNode : IAsyncDisposable
{
    /// <summary>Waits while the node is behind.</summary>
    Task FeedAsync(SampleBlock block, CancellationToken stop);

    /// <summary>Ends the input, and waits until the gateway has everything.</summary>
    Task FinishAsync(CancellationToken stop);
}
