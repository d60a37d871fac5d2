using System.Net;
using System.Net.Sockets;
using Groundhum.Protocol;

namespace Groundhum.EndToEnd.Tests;

/// <summary>GROUNDHUM_KILLS sets how many.</summary>
public class KillTests
{
    [Fact]
    public async Task Killing_the_published_programs_at_any_moment_loses_and_doubles_nothing()
    {
        var kills = int.Parse(Environment.GetEnvironmentVariable("GROUNDHUM_KILLS") ?? "16", null);
        using var scratch = new Scratch();
        var address = $"http://127.0.0.1:{FreePort()}";
        var config = scratch.Write(
            "node/node.toml",
            $"station = \"A\"\ndata = \".\"\ngateway = \"{address}\"\n[input]\ncapture = \"-\"");
        string[] runGateway =
        [
            Cli.Published("groundhum"),
            "gateway",
            "--data",
            scratch["gateway"],
            "--listen",
            address,
        ];
        string[] runNode = [Cli.Published("groundhum-node"), "run", "--config", config];
        var (random, boots) = (new Random(1), 0);
        var seen = new HashSet<(string Path, int Length, string Hash)>();
        var (gateway, node) = (RealProcesses.Start(runGateway), RealProcesses.Start(runNode));
        Task Feed(double seconds) =>
            RealProcesses.FeedAsync(node, Signals.Start.AddSeconds(1800 * boots++), seconds, boots, 150);
        try
        {
            var feeding = Feed(1700);
            for (var kill = 0; kill < kills; kill++)
            {
                // Often soon after a start, which is when a node repairs, recovers and sends its backlog.
                await Task.Delay(random.Next(3) == 0 ? random.Next(2500) : random.Next(300));
                seen.UnionWith(WholeRecords(scratch["gateway/archive"]));
                var victim = random.Next(3) == 0 ? gateway : node;
                Assert.False(victim.HasExited, $"{victim.StartInfo.FileName} ended by itself");
                victim.Kill();
                await victim.WaitForExitAsync();
                if (victim == gateway)
                {
                    gateway = RealProcesses.Start(runGateway);
                    continue;
                }

                await feeding;
                node = RealProcesses.Start(runNode);
                feeding = Feed(1700);
            }

            node.Kill();
            await Task.WhenAll(feeding, node.WaitForExitAsync());
            node = RealProcesses.Start(runNode);
            await Task.WhenAll(Feed(60), node.WaitForExitAsync()).WaitAsync(TimeSpan.FromMinutes(3));
            Assert.Equal(0, node.ExitCode);
        }
        finally
        {
            node.Kill();
            gateway.Kill();
            await Task.WhenAll(node.WaitForExitAsync(), gateway.WaitForExitAsync());
        }

        var samples = RealProcesses.AssertEqualAndSingle(scratch["gateway/archive"], scratch["node/archive"]);
        Assert.All(seen, then =>
            Assert.Equal(then.Hash, SyncApi.Hash(File.ReadAllBytes(then.Path).AsSpan(0, then.Length))));
        Assert.Empty(Directory.GetFileSystemEntries(scratch["node/spool"]));
        Figures.Note($"{kills} SIGKILLs: {samples} samples, archives equal");
    }

    // All that the gateway has acknowledged, and perhaps a little more.
    private static IEnumerable<(string, int, string)> WholeRecords(string archive) =>
        from path in Directory.Exists(archive) ? Directory.GetFiles(archive, "*", SearchOption.AllDirectories) : []
        let bytes = File.ReadAllBytes(path)
        let length = bytes.Length / 512 * 512
        select (path, length, SyncApi.Hash(bytes.AsSpan(0, length)));

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
