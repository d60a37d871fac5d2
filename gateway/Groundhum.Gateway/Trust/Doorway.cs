using System.Globalization;
using System.Net;
using System.Text;
using Groundhum.Formats.Sds;
using Groundhum.Gateway.Web;
using Groundhum.Protocol;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace Groundhum.Gateway.Trust;

/// <summary>
/// Middleware that every request passes before its body is read. Sync needs a node's key; any other route needs a
/// login unless it is marked as anonymous, so a new route is closed until someone opens it.
/// </summary>
internal sealed class Doorway(KeyRing keys, Logins logins, TrustSettings settings)
{
    // Ports share their cookies, and a browser will not let plain HTTP replace a secure one.
    public static string CookieName(HttpRequest request) => $"groundhum-{request.Scheme}-{request.Host.Port}";

    public static string AddressOf(HttpContext context) => Remote(context).ToString();

    public static string? TokenOf(HttpRequest request) =>
        Credentials(request, "Bearer ") ?? request.Cookies[CookieName(request)];

    public Task PassAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (!HttpMethods.IsGet(request.Method)
            && request.Headers.Origin is [var origin, ..]
            && !(Uri.TryCreate(origin, UriKind.Absolute, out var page)
                && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)))
        {
            throw new BadHttpRequestException("a page from another site may not change anything here", 403);
        }

        if (request.Path.StartsWithSegments(SyncApi.Root))
        {
            return PassNodeAsync(context, next);
        }

        if (IsLocal(context)
            || context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null
            || (TokenOf(request) is { } token && logins.Knows(token)))
        {
            return next(context);
        }

        var password = BasicPassword(request) ?? throw new BadHttpRequestException("log in first", 401);
        logins.Check(password, AddressOf(context));
        return next(context);
    }

    /// <summary>
    /// Whether the caller is on this machine and means it. A foreign page can point its own name at 127.0.0.1, and
    /// a proxy calls from here on behalf of anyone.
    /// </summary>
    public bool IsLocal(HttpContext context) =>
        settings.TrustsLoopback
        && IPAddress.IsLoopback(Remote(context))
        && context.Request.Host.Host is var host
        && (host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out var named)
                && (IPAddress.IsLoopback(named) || named.Equals(IPAddress.Any) || named.Equals(IPAddress.IPv6Any))))
        && !context.Request.Headers.ContainsKey("Forwarded")
        && !context.Request.Headers.ContainsKey("X-Forwarded-For");

    private static IPAddress Remote(HttpContext context) =>
        context.Connection.RemoteIpAddress switch
        {
            null => IPAddress.None,
            { IsIPv4MappedToIPv6: true } mapped => mapped.MapToIPv4(),
            var address => address,
        };

    private static string? Credentials(HttpRequest request, string scheme) =>
        request.Headers.Authorization is [{ } text] && text.StartsWith(scheme, StringComparison.OrdinalIgnoreCase)
            ? text[scheme.Length..].Trim()
            : null;

    private static string? BasicPassword(HttpRequest request)
    {
        Span<byte> bytes = stackalloc byte[1024];
        return Credentials(request, "Basic ") is { } text
            && Convert.TryFromBase64String(text, bytes, out var length)
            && Encoding.UTF8.GetString(bytes[..length]).Split(':', 2) is [_, var password]
                ? password
                : null;
    }

    private Task PassNodeAsync(HttpContext context, RequestDelegate next)
    {
        var (request, isLocal) = (context.Request, IsLocal(context));
        if (!isLocal && !request.IsHttps)
        {
            throw new BadHttpRequestException("sync needs TLS: use https:// and the port after this one", 403);
        }

        // The name is the one that the route itself will get, however the path is spelled.
        if (request.RouteValues["station"] is not string station)
        {
            return Http.NotFound("such call").ExecuteAsync(context);
        }

        SdsFile.RequireStation(station);
        var key = request.Headers[TrustApi.KeyHeader].ToString();
        if (isLocal && key.Length == 0)
        {
            return next(context);
        }

        var run = request.Headers[TrustApi.RunHeader].ToString();
        if (key.Length != 2 * TrustApi.KeyBytes || !key.All(char.IsAsciiHexDigit) || run.Length > 64)
        {
            throw new BadHttpRequestException("sync needs the key of a node", 401);
        }

        var (standing, ticket) = keys.Admit(new Claim(
            station,
            Convert.FromHexString(key),
            request.Headers[TrustApi.JoinHeader],
            run,
            long.TryParse(request.Headers[TrustApi.TicketHeader], out var repeated) ? repeated : null,
            AddressOf(context),
            isLocal));
        context.Response.Headers[TrustApi.StandingHeader] = standing.ToString();
        context.Response.Headers[TrustApi.TicketHeader] = ticket.ToString(CultureInfo.InvariantCulture);
        return standing == Standing.Joined
            ? next(context)
            : Http.Json(new Refusal($"this key may not write as {station}: {standing}"), 403).ExecuteAsync(context);
    }
}
