using Groundhum.Gateway;
using Groundhum.Seismology;

namespace Groundhum.Cli.Commands;

/// <summary>The demo's gateway, which finds itself a port and can be restarted on it.</summary>
internal sealed class DemoGateway(string folder, GatewayServer server) : IAsyncDisposable
{
    private const string AnyPort = "http://127.0.0.1:0";

    public GatewayServer Server { get; private set; } = server;

    /// <summary>Where this machine reaches it.</summary>
    public Uri LocalAddress { get; } =
        new(server.Address.AbsoluteUri.Replace("0.0.0.0", "127.0.0.1").Replace("[::]", "[::1]"));

    public static async Task<DemoGateway> StartAsync(string folder, string? listen, bool isBrief)
    {
        try
        {
            return new(
                folder,
                await GatewayCommand.StartAsync(folder, listen ?? (isBrief ? AnyPort : GatewayServer.UsualAddress)));
        }
        catch (BadInputException) when (listen is null)
        {
            return new(folder, await GatewayCommand.StartAsync(folder, AnyPort));
        }
    }

    public async Task RestartAsync()
    {
        Console.Error.WriteLine("The gateway is restarted");
        var address = Server.Address.AbsoluteUri;
        await Server.DisposeAsync();
        Server = await GatewayCommand.StartAsync(folder, address);
    }

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}
