using Groundhum.Simulator.Faults;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Gateway.Tests.Faults;

/// <summary>A gateway that is restarted, loses power, fills its disk, and may be replaced by an empty one.</summary>
internal sealed class FaultyGateway(Scratch scratch, bool mayBeReplaced, Random random) : IAsyncDisposable
{
    private GatewayServer? server;
    private SimulatedDisk disk = new(scratch["gateway-0"]);
    private int downUntil;
    private int fullUntil;

    /// <summary>Goes up when it is replaced.</summary>
    public int Number { get; private set; }

    public string Folder => scratch[$"gateway-{Number}"];

    public Uri? Address => server?.Address;

    public async Task StepAsync(int second, bool isCalm)
    {
        var fate = isCalm ? -1 : random.Next(100);
        if (server is not null && (disk.IsCut || fate == 0 || (fate == 1 && mayBeReplaced)))
        {
            await DisposeAsync();
            downUntil = second + random.Next(10);
            if (disk.IsCut)
            {
                disk.PowerOn(random);
            }
            else if (fate == 1)
            {
                Number++;
                disk = new SimulatedDisk(Folder);
            }
        }

        if (fate == 2 && server is not null)
        {
            disk.Cut(afterSteps: 1 + random.Next(12));
        }

        fullUntil = fate == 3 ? second + random.Next(20) : fullUntil;
        disk.CapacityBytes = second < fullUntil && !isCalm ? 0 : long.MaxValue;
        if (server is null && (second >= downUntil || isCalm))
        {
            disk.KeepPower();
            server = await GatewayServer.StartAsync(
                Folder,
                "http://127.0.0.1:0",
                TimeProvider.System,
                NullLogger.Instance,
                disk);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (server?.DisposeAsync() ?? ValueTask.CompletedTask);
        server = null;
    }
}
