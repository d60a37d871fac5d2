using System.Diagnostics;

namespace Groundhum.EndToEnd.Tests;

/// <summary>The published programs, each in a network namespace that reaches only the others.</summary>
public sealed class LossyNetworkTests : IAsyncDisposable
{
    private const int LossPercent = 30;
    private const double Seconds = 90;

    private readonly List<Process> processes = [];

    [Fact]
    public async Task Nodes_find_join_and_fill_a_gateway_through_loss_and_partitions()
    {
        var (cli, nodeProgram) = (Cli.Published("groundhum"), Cli.Published("groundhum-node"));
        var probe = await Run.Of(
            "sh",
            ["-c", "unshare --net sh -c 'ip link add air type bridge && nft add table bridge radio'"]);
        Assert.SkipWhen(probe.Status != 0, "it takes root, iproute2 and nftables to make a lossy network");
        using var scratch = new Scratch();
        var code = (await Run.Of(cli, ["join-code", "--data", scratch["gateway"]])).Output.Trim();
        var hub = await NamespaceAsync();
        await ShellAsync(
            hub,
            "ip link add air type bridge mcast_snooping 0; ip address add 192.0.2.1/24 dev air; ip link set air up");
        await LoseAsync(hub, LossPercent);
        Start(hub, cli, "gateway", "--data", scratch["gateway"], "--listen", "http://0.0.0.0:8420");

        (string Station, string Gateway)[] plans = [("A", "auto"), ("B", "https://192.0.2.1:8421")];
        var (nodes, feeds) = (new List<Process>(), new List<Task>());
        foreach (var (index, (station, gateway)) in plans.Index())
        {
            var place = await NamespaceAsync();
            await ShellAsync(
                hub,
                $"ip link add n{index} type veth peer name radio netns {place.Id}; ip link set n{index} master air up");
            await ShellAsync(place, $"ip address add 192.0.2.{10 + index}/24 dev radio; ip link set radio up");
            var config = scratch.Write(
                $"{station}/node.toml",
                $"station = \"{station}\"\ndata = \".\"\ngateway = \"{gateway}\"\njoin = \"{code}\"\n[input]\ncapture = \"-\""
            );
            nodes.Add(Start(place, nodeProgram, "run", "--config", config));
            feeds.Add(RealProcesses.FeedAsync(nodes[^1], Signals.Start, Seconds, index, timesRealTime: 3));
        }

        var watch = Stopwatch.StartNew();
        foreach (var (inRange, apart) in new[] { (10, 4), (6, 9) })
        {
            await Task.Delay(TimeSpan.FromSeconds(inRange));
            await LoseAsync(hub, 100);
            await Task.Delay(TimeSpan.FromSeconds(apart));
            await LoseAsync(hub, LossPercent);
        }

        // A node with an input ends once the gateway has everything.
        await Task.WhenAll([.. feeds, .. nodes.Select(node => node.WaitForExitAsync())])
            .WaitAsync(TimeSpan.FromMinutes(6));
        Assert.All(nodes, node => Assert.Equal(0, node.ExitCode));
        var samples = RealProcesses.AssertEqualAndSingle(
            scratch["gateway/archive"],
            scratch["A/archive"],
            scratch["B/archive"]);
        Assert.InRange(samples, 0.97 * plans.Length * 300 * Seconds, plans.Length * 300 * Seconds);
        Figures.Note(
            $"{LossPercent}% loss each way, two partitions: {samples} samples, equal after {watch.Elapsed.TotalSeconds:0} s"
        );
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var process in processes)
        {
            process.Kill();
            await process.WaitForExitAsync();
            process.Dispose();
        }
    }

    // Packets are dropped on arrival and on the way out of the bridge, where their sender cannot notice.
    private static Task LoseAsync(Process hub, int percent)
    {
        var rule = percent == 100 ? "drop" : $"numgen random mod 100 < {percent} drop";
        string Chain(string hook) => $"chain {hook}_loss {{ type filter hook {hook} priority 0; {rule}; }};";
        return ShellAsync(hub, $"nft 'flush ruleset; table bridge radio {{ {Chain("input")} {Chain("output")} }}'");
    }

    private static async Task ShellAsync(Process place, string script)
    {
        var result = await Run.Of("nsenter", ["--target", $"{place.Id}", "--net", "sh", "-ec", script]);
        Assert.True(result.Status == 0, $"{script}: {result.Errors}");
    }

    // The namespace lasts as long as the process that holds it.
    private async Task<Process> NamespaceAsync()
    {
        var holder = Run.Start("unshare", ["--net", "sh", "-c", "ip link set lo up && echo ready && exec cat"]);
        processes.Add(holder);
        Assert.Equal("ready", await holder.StandardOutput.ReadLineAsync());
        return holder;
    }

    private Process Start(Process place, params string[] command)
    {
        processes.Add(RealProcesses.Start(["nsenter", "--target", $"{place.Id}", "--net", .. command]));
        return processes[^1];
    }
}
