using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Testing;

/// <summary>Runs a node on samples that are already timed.</summary>
public static class TestNode
{
    public static NodeSettings Settings(string station, string folder, Uri? gateway) =>
        new(station, folder, gateway) { SyncInterval = TimeSpan.FromMilliseconds(20) };

    /// <summary>Returns once the gateway has everything, or the node is stopped.</summary>
    public static async Task RecordAsync(
        NodeSettings settings,
        IEnumerable<Trace> traces,
        Func<HttpMessageHandler, HttpMessageHandler>? link = null,
        CancellationToken stop = default)
    {
        var input = new TimedSamples(_ =>
            traces
                .Where(trace => trace.Id.Station == settings.Station)
                .Select(trace => new SampleBlock(
                    trace.Id,
                    trace.Start,
                    trace.SampleRateHz,
                    Signals.Counts(trace.Samples))));
        using var http = NodeLink.Open(settings, new LinkSettings(), link);
        using var node = new RecordingNode(settings, input, http, TimeProvider.System, NullLogger.Instance);

        // The limit is only so that a hang ends as a failure.
        await node.RunAsync(stop).WaitAsync(TimeSpan.FromMinutes(3), CancellationToken.None);
    }

    /// <summary>Each file of an archive by its relative path, with the hash of its bytes.</summary>
    public static List<(string Path, string Hash)> Contents(string archive) =>
        [
            .. Directory
                .GetFiles(archive, "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(path => (Path.GetRelativePath(archive, path), Protocol.SyncApi.Hash(File.ReadAllBytes(path)))),
        ];
}
