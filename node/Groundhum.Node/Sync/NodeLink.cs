using System.Security.Cryptography.X509Certificates;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>How a node proves itself to its gateway.</summary>
/// <param name="Join">Without a code, the node pins the first gateway that it meets and waits for approval.</param>
public sealed record LinkSettings(JoinCode? Join = null);

/// <summary>The node's way to its gateway.</summary>
public static class NodeLink
{
    /// <param name="around">Wraps the connection, for the simulator's lossy links.</param>
    public static HttpClient Open(
        NodeSettings settings, LinkSettings link, Func<HttpMessageHandler, HttpMessageHandler>? around = null)
    {
        var keys = new LinkKeys(settings, link.Join);
        HttpMessageHandler connection = new SocketsHttpHandler
        {
            UseProxy = false,
            UseCookies = false,

            // A gateway that is carried past is in range only briefly, so a dead attempt must not hold the link.
            ConnectTimeout = TimeSpan.FromSeconds(10),
            AllowAutoRedirect = false,
            SslOptions =
            {
                // The pin alone decides: the clock may say 1970, and the gateway's name depends on the network.
                RemoteCertificateValidationCallback = (_, certificate, _, _) => keys.Accepts(certificate),
                CertificateChainPolicy = new X509ChainPolicy
                {
                    DisableCertificateDownloads = true,
                    RevocationMode = X509RevocationMode.NoCheck,
                    TrustMode = X509ChainTrustMode.CustomRootTrust,
                },
                AllowTlsResume = false,
            },
        };
        var finder = new GatewayFinder(around?.Invoke(connection) ?? connection);
        return new HttpClient(new ProvingHandler(settings.Station, link.Join, keys, finder))
        {
            Timeout = TimeSpan.FromSeconds(60),
            MaxResponseContentBufferSize = SyncApi.MostMessageBytes,
        };
    }

    /// <summary>Asks to join, and sends no data. A node may be running meanwhile.</summary>
    /// <returns>The fingerprint of the node's key, if it has joined.</returns>
    /// <exception cref="LinkRefusedException">The node or the gateway does not trust the other.</exception>
    /// <exception cref="HttpRequestException">No gateway answers.</exception>
    public static async Task<string> JoinAsync(NodeSettings settings, LinkSettings link, CancellationToken stop)
    {
        using var http = Open(settings, link);
        var address = settings.Gateway?.AbsoluteUri.TrimEnd('/') + TrustApi.Join(settings.Station);
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        using var answer = await http.SendAsync(request, stop);
        return answer.IsSuccessStatusCode && answer.Headers.Contains(TrustApi.StandingHeader)
            ? TrustApi.Fingerprint(Convert.FromHexString(request.Headers.GetValues(TrustApi.KeyHeader).Single()))
            : throw new HttpRequestException($"it answered {(int)answer.StatusCode}", null, answer.StatusCode);
    }
}
