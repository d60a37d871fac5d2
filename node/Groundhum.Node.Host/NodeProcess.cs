using System.Threading.Channels;
using Groundhum.Node.Capture;
using Groundhum.Node.Recording;

namespace Groundhum.Node.Host;

/// <summary>Wires a node to its input, the network and the terminal.</summary>
internal static class NodeProcess
{
    public static async Task RunAsync(NodeConfig config, CancellationToken stop)
    {
        var log = new LineLog(Console.Error);
        using var http = new HttpClient { Timeout = TimeSpan.FromSeconds(60) };
        using var node = new RecordingNode(config.Settings, http, TimeProvider.System, log);
        var blocks = Channel.CreateBounded<SampleBlock>(256);

        // A read of a pipe cannot be cancelled, so it gets a thread that the process need not wait for.
        new Thread(() => Pump(config, log, blocks.Writer)) { IsBackground = true }.Start();
        await node.RunAsync(blocks.Reader, stop);
        Console.Error.WriteLine($"{config.Settings.Station}: recorded {node.SamplesRecorded} samples");
    }

    private static void Pump(NodeConfig config, LineLog log, ChannelWriter<SampleBlock> blocks)
    {
        try
        {
            using var input = config.Input == "-" ? Console.OpenStandardInput() : File.OpenRead(config.Input);
            foreach (var block in MiniSeedInput.Read(input, config.Settings.Station, log))
            {
                blocks.WriteAsync(block).AsTask().GetAwaiter().GetResult();
            }

            blocks.Complete();
        }
        catch (Exception error)
        {
            blocks.Complete(error);
        }
    }
}
