using System.ComponentModel;
using System.Diagnostics;
using Groundhum.Formats.MiniSeed;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Nodes;

/// <summary>A groundhum-node binary, given a node.toml and fed miniSEED on its standard input.</summary>
internal sealed class ProcessNode : ISimulatedNode
{
    private readonly string station;
    private readonly Process process;
    private readonly MemoryStream pending = new();
    private readonly Dictionary<ChannelId, MiniSeedWriter> writers = [];

    public ProcessNode(string binary, NodeSettings settings)
    {
        station = settings.Station;
        var config = Path.Combine(Directory.CreateDirectory(settings.DataFolder).FullName, "node.toml");
        File.WriteAllText(config, $"""
            version = 1
            station = "{station}"
            data = "."
            gateway = "{settings.Gateway}"

            [input]
            miniseed = "-"

            """);
        try
        {
            process = Process.Start(
                new ProcessStartInfo(Path.GetFullPath(binary), ["run", "--config", config]) { RedirectStandardInput = true })!;
        }
        catch (Win32Exception error)
        {
            throw new BadInputException($"{binary} cannot be run: {new Win32Exception(error.NativeErrorCode).Message}");
        }
    }

    public Task FeedAsync(SampleBlock block, CancellationToken stop)
    {
        if (!writers.TryGetValue(block.Id, out var writer))
        {
            writers[block.Id] = writer = new MiniSeedWriter(block.Id, (_, record) => pending.Write(record));
        }

        writer.Write(block.Start, block.SampleRateHz, block.Counts);
        return SendAsync(stop);
    }

    public async Task FinishAsync(CancellationToken stop)
    {
        foreach (var writer in writers.Values)
        {
            writer.Flush();
        }

        await SendAsync(stop);
        process.StandardInput.Close();
        await process.WaitForExitAsync(stop);
        if (process.ExitCode != 0)
        {
            throw new IOException($"the node {station} ended with status {process.ExitCode}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
        await pending.DisposeAsync();
    }

    private async Task SendAsync(CancellationToken stop)
    {
        await process.StandardInput.BaseStream.WriteAsync(pending.GetBuffer().AsMemory(0, (int)pending.Length), stop);
        pending.SetLength(0);
    }
}
