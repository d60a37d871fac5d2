using System.Net.Http.Headers;
using System.Security.Cryptography;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>Puts the node's key on each call, and lets no call leave this machine without TLS.</summary>
internal sealed class ProvingHandler(string station, JoinCode? code, LinkKeys keys, HttpMessageHandler inner)
    : DelegatingHandler(inner)
{
    private readonly string run = RandomNumberGenerator.GetHexString(16);
    private volatile string? ticket;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken stop)
    {
        try
        {
            return await ProveAsync(request, stop);
        }
        catch (HttpRequestException error) when (error.GetBaseException() is LinkRefusedException refused)
        {
            throw refused;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Recording must go on, so this is a failure of the link like any other.
            throw new HttpRequestException($"the node's key cannot be read or kept: {error.Message}", error);
        }
    }

    // People copy the page's address, and the gateway serves TLS on the port after that.
    private static Uri Secured(Uri address) =>
        address is { Scheme: "http", IsLoopback: false, Port: < ushort.MaxValue }
            ? new UriBuilder(address) { Scheme = "https", Port = address.Port + 1 }.Uri
            : address.IsLoopback ? address
            : new UriBuilder(address) { Scheme = "https" }.Uri;

    private static void Set(HttpHeaders headers, string name, string? value)
    {
        headers.Remove(name);
        if (value is not null)
        {
            headers.TryAddWithoutValidation(name, value);
        }
    }

    private static string? Get(HttpHeaders headers, string name) =>
        headers.TryGetValues(name, out var values) ? values.First() : null;

    private async Task<HttpResponseMessage> ProveAsync(HttpRequestMessage request, CancellationToken stop)
    {
        var address = request.RequestUri = Secured(request.RequestUri!);
        var pin = address.Scheme == "https" ? keys.Pin ?? await MeetAsync(address, stop) : null;
        var key = keys.KeyFor(pin);
        Set(request.Headers, TrustApi.KeyHeader, Convert.ToHexStringLower(key));
        Set(request.Headers, TrustApi.JoinHeader, pin is null ? null : code?.Secret);
        Set(request.Headers, TrustApi.RunHeader, run);
        Set(request.Headers, TrustApi.TicketHeader, ticket);

        var answer = await base.SendAsync(request, stop);
        ticket = Get(answer.Headers, TrustApi.TicketHeader) ?? ticket;
        if (Enum.TryParse<Standing>(Get(answer.Headers, TrustApi.StandingHeader), out var standing)
            && standing != Standing.Joined)
        {
            answer.Dispose();
            throw LinkRefusedException.For(standing, station, TrustApi.Fingerprint(key), code is not null);
        }

        return answer;
    }

    // The key depends on the pin, so the first contact is a call that carries nothing.
    private async Task<string> MeetAsync(Uri address, CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(address, "/"));
        using var answer = await base.SendAsync(request, stop);
        return keys.Pin ?? throw new HttpRequestException("it showed no certificate");
    }
}
