using System.Threading.Channels;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Microsoft.Extensions.Logging;

namespace Groundhum.Simulator.Nodes;

/// <summary>The node library, run in this process.</summary>
internal sealed class InProcessNode : ISimulatedNode
{
    private readonly Channel<SampleBlock> input = Channel.CreateBounded<SampleBlock>(16);
    private readonly CancellationTokenSource stopping = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly RecordingNode node;
    private readonly Task running;

    public InProcessNode(NodeSettings settings, ILogger log)
    {
        node = new RecordingNode(settings, http, TimeProvider.System, log);
        running = Task.Run(() => node.RunAsync(input.Reader, stopping.Token));
    }

    public async Task FeedAsync(SampleBlock block, CancellationToken stop) =>
        await await Task.WhenAny(running, input.Writer.WriteAsync(block, stop).AsTask());

    public Task FinishAsync(CancellationToken stop)
    {
        input.Writer.Complete();
        return running.WaitAsync(stop);
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        node.Dispose();
        http.Dispose();
        stopping.Dispose();
    }
}
