using System.Net;

namespace Groundhum.Node.Sync;

/// <summary>Sends requests for <see cref="Unknown"/> to a gateway found by mDNS, and others on as they are.</summary>
/// <param name="search">Gives the gateways that answer now.</param>
public sealed class GatewayFinder(
    HttpMessageHandler inner,
    Func<CancellationToken, Task<IReadOnlyList<IPEndPoint>>> search) : DelegatingHandler(inner)
{
    // A node's own gateway also refuses it once, before it has joined.
    private const int MostRefusals = 3;
    private const int MostRemembered = 64;

    private readonly Lock gate = new();
    private readonly List<IPEndPoint> failedOldestFirst = [];
    private IPEndPoint? current;
    private int refusals;

    public GatewayFinder(HttpMessageHandler inner)
        : this(inner, GatewaySearch.OnEveryNetworkAsync)
    {
    }

    /// <summary>The address of a gateway that is yet to be found.</summary>
    public static Uri Unknown { get; } = new("https://gateway.invalid/");

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken)
    {
        if (request.RequestUri?.Host != Unknown.Host)
        {
            return await base.SendAsync(request, cancellationToken);
        }

        // When the gateway in use fails, so does the request. The next round then opens with health, whose answer
        // tells the node if the gateway is another; a chunk slipped to a second one would be booked to the first.
        if (Volatile.Read(ref current) is { } known)
        {
            return await SendToAsync(known, request, cancellationToken);
        }

        var failures = new List<(IPEndPoint Gateway, HttpRequestException Error)>();
        foreach (var gateway in InTurn(await search(cancellationToken)))
        {
            try
            {
                return await SendToAsync(gateway, request, cancellationToken);
            }
            catch (HttpRequestException error)
            {
                failures.Add((gateway, error));
            }
        }

        var causes = failures.Select(failure => $"{failure.Gateway}: {failure.Error.GetBaseException().Message}");
        throw failures.Count == 0
            ? new HttpRequestException(
                HttpRequestError.NameResolutionError,
                "no gateway answered by mDNS; it may be out of range, or listen only on its own loopback")
            : new HttpRequestException(
                failures[^1].Error.HttpRequestError,
                $"no gateway found by mDNS could be used ({string.Join("; ", causes)})",
                failures[^1].Error);
    }

    private List<IPEndPoint> InTurn(IReadOnlyList<IPEndPoint> found)
    {
        lock (gate)
        {
            return [.. found.OrderBy(failedOldestFirst.IndexOf)];
        }
    }

    private async Task<HttpResponseMessage> SendToAsync(
        IPEndPoint gateway,
        HttpRequestMessage request,
        CancellationToken stop)
    {
        var asked = request.RequestUri!;
        request.RequestUri = new Uri($"https://{gateway}{asked.PathAndQuery}");
        try
        {
            var response = await base.SendAsync(request, stop);
            Note(gateway, response.StatusCode);
            return response;
        }
        catch
        {
            // A time-out counts too, or a silent gateway would be tried first for ever.
            Drop(gateway);
            throw;
        }
        finally
        {
            request.RequestUri = asked;
        }
    }

    private void Note(IPEndPoint gateway, HttpStatusCode status)
    {
        lock (gate)
        {
            current = gateway;
            var isRefusal =
                status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.NotFound;
            refusals = isRefusal ? refusals + 1 : 0;
            if (refusals >= MostRefusals)
            {
                Drop(gateway);
            }
        }
    }

    private void Drop(IPEndPoint gateway)
    {
        lock (gate)
        {
            (current, refusals) = (null, 0);
            failedOldestFirst.Remove(gateway);
            failedOldestFirst.Add(gateway);
            failedOldestFirst.RemoveRange(0, Math.Max(0, failedOldestFirst.Count - MostRemembered));
        }
    }
}
