using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CsCheck;
using Groundhum.Gateway.Trust;
using Groundhum.Node;
using Groundhum.Node.Recording;
using Groundhum.Node.Sync;
using Groundhum.Protocol;
using Microsoft.Extensions.Logging.Abstractions;
using static Groundhum.Gateway.Tests.GuardedGateway;

namespace Groundhum.Gateway.Tests;

public sealed class JoinTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private static LinkSettings CodeOf(GuardedGateway gateway) => new(JoinCode.Parse(gateway.Server.JoinCode));

    private static Task<string> Join(NodeSettings node, LinkSettings? link = null) =>
        NodeLink.JoinAsync(node, link ?? new(), CancellationToken.None);

    private static Task<LinkRefusedException> Held(NodeSettings node, LinkSettings? link = null) =>
        Assert.ThrowsAsync<LinkRefusedException>(() => Join(node, link));

    private static Task<HttpResponseMessage> Call(HttpClient link, NodeSettings node, string? station = null) =>
        link.GetAsync(new Uri(node.Gateway!, TrustApi.Join(station ?? node.Station)));

    private static async Task Record(NodeSettings settings, LinkSettings link, int blocks, CancellationToken stop)
    {
        var samples = Signals.Counts(Signals.WhiteNoise(6000, 900, seed: 2));
        var input = new TimedSamples(_ => Enumerable.Repeat(
            new SampleBlock(Signals.Id(settings.Station), Signals.Start, 100, samples), blocks));
        using var http = NodeLink.Open(settings, link);
        using var node = new RecordingNode(settings, input, http, TimeProvider.System, NullLogger.Instance);
        await node.RunAsync(stop).WaitAsync(TimeSpan.FromMinutes(1), CancellationToken.None);
    }

    private NodeSettings Node(GuardedGateway gateway, string card = "node", string station = "A") =>
        TestNode.Settings(station, scratch[card], gateway.Server.SyncAddress);

    private void Copy(string from, string to)
    {
        Directory.CreateDirectory(scratch[to]);
        foreach (var file in Directory.GetFiles(scratch[from]))
        {
            File.Copy(file, Path.Combine(scratch[to], Path.GetFileName(file)));
        }
    }

    [Fact]
    public void A_code_survives_careless_typing_but_not_a_wrong_character()
    {
        Gen.Byte.Array[18].Sample(bytes =>
        {
            var code = new JoinCode(Convert.ToHexStringLower(bytes[..10]), Convert.ToHexStringLower(bytes[10..]));
            Assert.Equal(code, JoinCode.Parse(code.Text.ToLowerInvariant().Replace('-', ' ').Replace('0', 'o')));
        });
        var text = new JoinCode(new string('0', 20), new string('a', 16)).Text;
        Assert.Null(JoinCode.Parse("7" + text[1..]));
        Assert.Null(JoinCode.Parse(text[1..]));
        Assert.Null(JoinCode.Parse(""));
    }

    [Fact]
    public async Task A_code_made_before_the_first_start_lets_a_node_send_to_a_gateway_whose_clock_says_1970()
    {
        var link = new LinkSettings(JoinCode.Parse(GatewayIdentity.JoinCodeOf(scratch["gateway"])));
        await using var gateway = await StartAsync(scratch["gateway"], time: new StillClock());

        await Record(Node(gateway), link, 1, default);

        Assert.NotEmpty(TestNode.Contents(scratch["gateway/archive"]));
        Assert.Equal(TestNode.Contents(scratch["node/archive"]), TestNode.Contents(scratch["gateway/archive"]));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal((UnixFileMode)0b110_000_000, File.GetUnixFileMode(scratch["node/link/secret"]));
        }
    }

    [Fact]
    public async Task A_certificate_that_is_not_yet_valid_by_the_nodes_clock_is_taken()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var future = new CertificateRequest("CN=later", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddYears(56), DateTimeOffset.UtcNow.AddYears(57));
        new Storage.KeptFiles(scratch["gateway/gateway.kept"], Formats.Sds.Disk.Real)
            .Put("trust", "certificate", $"\"{Convert.ToBase64String(future.Export(X509ContentType.Pkcs12))}\"");
        await using var gateway = await StartAsync(scratch["gateway"]);

        await Join(Node(gateway), CodeOf(gateway));
    }

    [Fact]
    public async Task Without_a_code_a_node_waits_with_the_same_fingerprint_on_both_sides_until_it_is_approved()
    {
        await using var gateway = await StartAsync(scratch["gateway"]);

        var refusal = await Held(Node(gateway));
        var key = Assert.Single(await gateway.KeysAsync());
        Assert.Equal(("A", "waiting"), (key.Station, key.Standing));
        Assert.Contains($"waiting for approval: approve A with key {key.Fingerprint}", refusal.Message);

        await gateway.DecideAsync(key.Fingerprint, "approve");
        Assert.Equal(key.Fingerprint, await Join(Node(gateway)));
    }

    [Fact]
    public async Task A_key_writes_only_as_its_station_and_nothing_is_taken_without_a_key_or_without_TLS()
    {
        await using var gateway = await StartAsync(scratch["gateway"]);
        var node = Node(gateway);
        using var link = NodeLink.Open(node, CodeOf(gateway));
        using var keyless = NodeLink.Open(node, CodeOf(gateway), inner => new Keyless(inner));
        await Call(link, node);

        await RefusedAsync(403, "may not write as B", Call(link, node, "B"));
        await RefusedAsync(403, "as B", link.PutAsync(new Uri(node.Gateway!, "/SYNC/V1/NODES/B/sensors"), null));
        await RefusedAsync(400, "no station code", Call(link, node, "..%2Fx"));
        await RefusedAsync(401, "needs the key", Call(keyless, node));
        await RefusedAsync(401, "log in", link.GetAsync(new Uri(node.Gateway!, "/api/nodes")));
        await RefusedAsync(403, "needs TLS", gateway.Technician.PostAsync(SyncApi.Health("A"), null));
    }

    [Fact]
    public async Task A_revoked_key_stays_out_despite_the_code_a_restart_and_a_lost_database()
    {
        await using (var before = await StartAsync(scratch["gateway"]))
        {
            await before.DecideAsync(await Join(Node(before), CodeOf(before)), "revoke");
            await Join(Node(before, "other", "B"), CodeOf(before));
        }

        File.Delete(scratch["gateway/gateway.db"]);
        await using var gateway = await StartAsync(scratch["gateway"]);

        Assert.Equal(Standing.Revoked, (await Held(Node(gateway), CodeOf(gateway))).Standing);
        Assert.Equal(Standing.NameTaken, (await Held(Node(gateway, "new card"), CodeOf(gateway))).Standing);
        await Join(Node(gateway, "other", "B"));
    }

    [Fact]
    public async Task A_damaged_key_file_is_named_at_the_start()
    {
        await using (var before = await StartAsync(scratch["gateway"]))
        {
            await Join(Node(before), CodeOf(before));
        }

        var file = Directory.GetFiles(scratch["gateway/gateway.kept"], "keys.*").Single();
        File.WriteAllText(file, "{");
        var error = await Assert.ThrowsAsync<Seismology.BadInputException>(() => StartAsync(scratch["gateway"]));
        Assert.Contains("is damaged", error.Message);

        File.Delete(file);
        await using var gateway = await StartAsync(scratch["gateway"]);
    }

    [Fact]
    public async Task A_new_code_keeps_out_new_nodes_with_the_old_one_and_not_those_that_have_joined()
    {
        await using var gateway = await StartAsync(scratch["gateway"]);
        var old = CodeOf(gateway);
        await Join(Node(gateway), old);

        GatewayIdentity.JoinCodeOf(scratch["gateway"], renew: true);

        await Join(Node(gateway), old);
        Assert.Contains("no longer the gateway's", (await Held(Node(gateway, "other", "B"), old)).Message);
    }

    [Fact]
    public async Task A_second_key_for_a_name_is_held_back_until_it_replaces_the_first()
    {
        await using var gateway = await StartAsync(scratch["gateway"]);
        await Join(Node(gateway), CodeOf(gateway));

        Assert.Equal(Standing.NameTaken, (await Held(Node(gateway, "second"), CodeOf(gateway))).Standing);
        var second = (await gateway.KeysAsync()).Single(key => key.Standing == "name_taken").Fingerprint;
        await RefusedAsync(409, "replace it", gateway.Technician.PostAsync($"api/keys/{second}/approve", null));
        await gateway.DecideAsync(second, "replace");

        await Join(Node(gateway, "second"));
        Assert.Equal(Standing.Replaced, (await Held(Node(gateway), CodeOf(gateway))).Standing);
    }

    [Fact]
    public async Task A_copied_card_is_caught_and_is_a_node_of_its_own_once_renamed()
    {
        await using var gateway = await StartAsync(scratch["gateway"]);
        var (node, code) = (Node(gateway), CodeOf(gateway));
        var fingerprint = await Join(node, code);
        Copy("node/link", "copy/link");
        using var first = NodeLink.Open(node, code);
        using var second = NodeLink.Open(Node(gateway, "copy"), code);

        var refusal = await Assert.ThrowsAsync<LinkRefusedException>(async () =>
        {
            foreach (var link in new[] { first, second, first, second, first, second })
            {
                await Call(link, node);
            }
        });

        Assert.Equal(Standing.Cloned, refusal.Standing);
        Assert.Equal("cloned", Assert.Single(await gateway.KeysAsync()).Standing);
        Assert.NotEqual(fingerprint, await Join(Node(gateway, "copy", "B"), code));
        await gateway.DecideAsync(fingerprint, "approve");
        await Call(first, node);
        await Call(first, node);
    }

    [Fact]
    public async Task A_check_beside_a_running_node_is_no_clone()
    {
        await using var gateway = await StartAsync(scratch["gateway"]);
        var node = Node(gateway);
        using var running = NodeLink.Open(node, CodeOf(gateway));
        for (var round = 0; round < 4; round++)
        {
            await Call(running, node);
            await Join(node);
        }
    }

    [Fact]
    public void Restarts_with_late_and_repeated_requests_are_never_taken_for_a_clone() =>
        Gen.Int.Sample(seed =>
        {
            var (random, watch) = (new Random(seed), new CloneWatch());
            var sent = new List<(int Run, long? Ticket)>();
            (int Run, long? Ticket) node = (0, null);
            for (var step = 0; step < 300; step++)
            {
                node = random.Next(10) == 0 ? (node.Run + 1, null) : node;
                sent.Add(node);
                var isLate = random.Next(3) == 0;
                var arrives = isLate ? sent[random.Next(sent.Count)] : node;
                Assert.False(watch.HasTwin("key", $"{arrives.Run}", arrives.Ticket));
                var ticket = watch.NextTicket();
                node.Ticket = arrives.Run == node.Run && random.Next(4) > 0 ? ticket : node.Ticket;
            }
        });

    [Fact]
    public async Task A_node_refuses_an_empty_replacement_records_on_and_joins_it_by_its_code()
    {
        await using (var old = await StartAsync(scratch["old"]))
        {
            await Held(Node(old));
        }

        await using var gateway = await StartAsync(scratch["new"]);
        Assert.Contains("wrong pin", (await Held(Node(gateway))).Message);
        using var stop = new CancellationTokenSource();
        var recording = Record(Node(gateway), new(), 1, stop.Token);
        while (!recording.IsCompleted && !(Directory.Exists(scratch["node/archive"])
            && Directory.EnumerateFiles(scratch["node/archive"], "*", SearchOption.AllDirectories).Any()))
        {
            await Task.Delay(10);
        }

        await stop.CancelAsync();
        await recording;
        Assert.Empty(await gateway.KeysAsync());

        await Record(Node(gateway), CodeOf(gateway), 0, default);
        Assert.NotEmpty(TestNode.Contents(scratch["new/archive"]));
        Assert.Equal(TestNode.Contents(scratch["node/archive"]), TestNode.Contents(scratch["new/archive"]));
    }

    [Fact]
    public async Task A_replacement_with_the_old_kept_folder_gets_everything_without_a_visit_to_the_node()
    {
        await using (var old = await StartAsync(scratch["old"]))
        {
            await Record(Node(old), CodeOf(old), 1, default);
        }

        Copy("old/gateway.kept", "new/gateway.kept");
        await using var gateway = await StartAsync(scratch["new"]);
        await Record(Node(gateway), new(), 0, default);

        Assert.Equal(TestNode.Contents(scratch["old/archive"]), TestNode.Contents(scratch["new/archive"]));
    }

    [Fact]
    public async Task Too_many_waiting_nodes_and_too_many_calls_are_refused_for_a_while()
    {
        var clock = new StillClock();
        var limits = new TrustSettings { MostWaiting = 1, CallsPerNode = new(2, 1) };
        await using var gateway = await StartAsync(scratch["gateway"], limits, clock);
        var (node, late) = (Node(gateway), Node(gateway, "late", "C"));
        await Held(Node(gateway, "other", "B"));
        using var waiting = NodeLink.Open(late, new());
        using var joined = NodeLink.Open(node, CodeOf(gateway));

        await RefusedAsync(429, "too many nodes wait", Call(waiting, late));
        for (var call = 0; call < 3; call++)
        {
            Assert.Equal(HttpStatusCode.NoContent, (await Call(joined, node)).StatusCode);
        }

        await RefusedAsync(429, "try again in 1 s", Call(joined, node));
        clock.Elapsed = TimeSpan.FromMinutes(11);
        Assert.Equal(HttpStatusCode.NoContent, (await Call(joined, node)).StatusCode);
        Assert.Equal(Standing.Waiting, (await Held(late)).Standing);
    }

    [Theory]
    [InlineData("http")]
    [InlineData("https")]
    public async Task Nodes_on_this_machine_join_unasked_and_are_never_throttled(string scheme)
    {
        var limits = new TrustSettings { CallsPerNode = new(1, 1), CallsPerStranger = new(1, 1) };
        await using var server = await GatewayServer.StartAsync(
            scratch["gateway"], $"{scheme}://127.0.0.1:0", new StillClock(), NullLogger.Instance, trust: limits);
        Assert.Equal((scheme, "https"), (server.Address.Scheme, server.SyncAddress.Scheme));
        for (var call = 0; call < 6; call++)
        {
            await Join(TestNode.Settings("A", scratch[$"card {call / 3}"], server.Address));
        }
    }

    [Fact]
    public async Task A_taken_next_port_does_not_stop_a_gateway_that_serves_only_this_machine()
    {
        for (var tries = 0; ; tries++)
        {
            using var taken = new System.Net.Sockets.TcpListener(IPAddress.Loopback, 0);
            taken.Start();
            var port = ((IPEndPoint)taken.LocalEndpoint).Port;
            try
            {
                await using var server = await GatewayServer.StartAsync(
                    scratch["gateway"], $"http://127.0.0.1:{port - 1}", TimeProvider.System, NullLogger.Instance);
                Assert.NotEqual(port, server.SyncAddress.Port);
                await Join(TestNode.Settings("A", scratch["node"], server.SyncAddress));
                return;
            }
            catch (Seismology.BadInputException) when (tries < 10)
            {
                // The port before it was not free either.
            }
        }
    }

    [Fact]
    public async Task A_plain_address_of_another_machine_is_called_with_TLS_on_the_next_port()
    {
        var node = TestNode.Settings("A", scratch["node"], new Uri("http://elsewhere.invalid:8420"));
        using var link = NodeLink.Open(node, new(new JoinCode(new('0', 20), new('0', 16))), _ => new Unplugged());

        var failure = await Assert.ThrowsAsync<HttpRequestException>(() => Call(link, node));

        Assert.StartsWith("https://elsewhere.invalid:8421/", failure.Message);
    }

    private sealed class Unplugged : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken stop) =>
            throw new HttpRequestException($"{request.RequestUri}");
    }

    private sealed class Keyless(HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken stop)
        {
            request.Headers.Remove(TrustApi.KeyHeader);
            return base.SendAsync(request, stop);
        }
    }
}
