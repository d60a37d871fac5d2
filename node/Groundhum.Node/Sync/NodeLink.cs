namespace Groundhum.Node.Sync;

/// <summary>How a node proves itself to its gateway.</summary>
public sealed record LinkSettings;

/// <summary>The node's way to its gateway.</summary>
public static class NodeLink
{
    /// <param name="around">Wraps the connection, for the simulator's lossy links.</param>
    public static HttpClient Open(NodeSettings settings, LinkSettings link, Func<HttpMessageHandler, HttpMessageHandler>? around = null)
    {
        HttpMessageHandler connection = new SocketsHttpHandler { UseProxy = false };
        return new HttpClient(new GatewayFinder(around?.Invoke(connection) ?? connection)) { Timeout = TimeSpan.FromSeconds(60) };
    }
}
