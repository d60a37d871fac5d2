using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Groundhum.Gateway.Network;
using Groundhum.Node.Sync;

namespace Groundhum.Gateway.Tests;

public sealed class DiscoveryTests
{
    private const string InsideNamespace = "GROUNDHUM_TEST_NAMESPACE";

    private static readonly IPEndPoint Ours = IPEndPoint.Parse("127.0.0.2:8421");
    private static readonly IPEndPoint Neighbour = IPEndPoint.Parse("127.0.0.3:8421");
    private static readonly Uri Health = new(GatewayFinder.Unknown, "/health?a=b%20c");

    private readonly List<IPEndPoint> inRange = [];
    private readonly List<string> asked = [];
    private Func<IPEndPoint, HttpStatusCode> answer = gateway =>
        gateway.Equals(Ours) ? HttpStatusCode.OK : throw new HttpRequestException("not the pinned key");
    private int searches;

    [Fact]
    public async Task A_search_reads_the_answer_of_a_gateway_among_damaged_packets()
    {
        using var responder = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var whom = (IPEndPoint)responder.Client.LocalEndPoint!;
        var search = GatewaySearch.AskAsync(whom, [IPAddress.Loopback], TimeSpan.FromSeconds(2), default);
        var query = await responder.ReceiveAsync();
        var records = new ServiceRecords(Ours.Port);
        var reply = records.Answer(query.Buffer, [Ours.Address], isOneShot: true)!;
        Assert.Null(records.Answer(query.Buffer[..20], [Ours.Address], isOneShot: true));
        Assert.Null(records.Answer(reply, [Ours.Address], isOneShot: true));
        await responder.SendAsync(reply.AsMemory(0, 50), query.RemoteEndPoint);
        await responder.SendAsync(reply, query.RemoteEndPoint);
        Assert.Equal([Ours], await search);
    }

    [Fact]
    public void A_gateway_on_loopback_is_not_advertised()
    {
        using var beacon = new GatewayBeacon(IPAddress.Loopback, 8421);
        Assert.False(beacon.IsAdvertising);
    }

    [Fact]
    public async Task A_gateway_that_fails_the_pin_is_passed_over_and_the_right_one_is_kept()
    {
        inRange.AddRange([Neighbour, Ours]);
        using var http = Client();
        await http.GetAsync(Health);
        await http.GetAsync(Health);
        Assert.Equal(new[] { Neighbour, Ours, Ours }.Select(at => $"https://{at}/health?a=b%20c"), asked);
        Assert.Equal(1, searches);
    }

    [Fact]
    public async Task A_failure_ends_the_round_and_the_gateway_is_then_found_at_its_new_address()
    {
        inRange.Add(Ours);
        using var http = Client();
        await http.GetAsync(Health);
        inRange[0] = Neighbour;
        answer = gateway => gateway.Equals(Ours) ? throw new HttpRequestException("gone") : HttpStatusCode.OK;
        await Assert.ThrowsAsync<HttpRequestException>(() => http.GetAsync(Health));
        Assert.True((await http.GetAsync(Health)).IsSuccessStatusCode);
    }

    [Fact]
    public async Task A_gateway_that_keeps_refusing_or_times_out_goes_to_the_back()
    {
        var silent = IPEndPoint.Parse("127.0.0.4:8421");
        inRange.AddRange([silent, Neighbour, Ours]);
        answer = gateway => gateway.Equals(silent) ? throw new TaskCanceledException()
            : gateway.Equals(Ours) ? HttpStatusCode.OK
            : HttpStatusCode.Forbidden;
        using var http = Client();
        await Assert.ThrowsAsync<TaskCanceledException>(() => http.GetAsync(Health));
        foreach (var status in new[] { 403, 403, 403, 200 })
        {
            Assert.Equal(status, (int)(await http.GetAsync(Health)).StatusCode);
        }
    }

    [Fact]
    public async Task Finding_none_is_said_and_a_given_address_needs_no_search()
    {
        using var http = Client();
        await http.GetAsync(new Uri($"https://{Ours}/"));
        Assert.Equal(0, searches);
        var error = await Assert.ThrowsAsync<HttpRequestException>(() => http.GetAsync(Health));
        Assert.Contains("no gateway answered", error.Message);
    }

    [Fact]
    public async Task A_gateway_is_found_by_multicast_on_a_network_that_comes_up_later_and_changes_address()
    {
        if (Environment.GetEnvironmentVariable(InsideNamespace) is null)
        {
            // Multicast must reach no real network, so the test runs itself where there is none.
            var probe = await Run.Of("sh", ["-c", "unshare --net ip link add v0 type veth peer name v1"]);
            Assert.SkipWhen(probe.Status != 0, "it takes root and iproute2 to make a network namespace");
            var name = $"{GetType().FullName}.{TestContext.Current.TestMethod!.MethodName}";
            var inner = await Run.Of(
                "unshare",
                ["--net", "env", $"{InsideNamespace}=1", "dotnet", GetType().Assembly.Location, "-method", name]);
            Assert.True(inner.Status == 0 && inner.Output.Contains("Total: 1"), inner.Output + inner.Errors);
            return;
        }

        Assert.DoesNotContain(
            NetworkInterface.GetAllNetworkInterfaces(),
            link => link.OperationalStatus == OperationalStatus.Up);
        using var beacon = new GatewayBeacon(IPAddress.Any, 8421);
        await Run.Of("ip", ["link", "add", "v0", "type", "veth", "peer", "name", "v1"]);
        await Run.Of("sh", ["-c", "for link in lo v0 v1; do ip link set $link up; done"]);
        foreach (var address in new[] { "192.0.2.1", "192.0.2.7" })
        {
            await Run.Of("sh", ["-c", $"ip address flush dev v0; ip address add {address}/24 dev v0"]);
            var expected = IPEndPoint.Parse($"{address}:8421");
            IReadOnlyList<IPEndPoint> found = [];
            for (var tries = 0; tries < 30 && !found.Contains(expected); tries++)
            {
                await Task.Delay(200);
                found = await GatewaySearch.OnEveryNetworkAsync(default);
            }

            Assert.Equal([expected], found);
        }
    }

    private HttpClient Client() => new(new GatewayFinder(new Gateways(this), _ =>
    {
        searches++;
        return Task.FromResult<IReadOnlyList<IPEndPoint>>(inRange);
    }));

    private sealed class Gateways(DiscoveryTests test) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken stop)
        {
            test.asked.Add(request.RequestUri!.AbsoluteUri);
            var status = test.answer(IPEndPoint.Parse(request.RequestUri.Authority));
            return Task.FromResult(new HttpResponseMessage(status));
        }
    }
}
