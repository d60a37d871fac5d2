using Groundhum.Gateway.Web;
using Groundhum.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Groundhum.Gateway.Trust;

/// <summary>The routes for logging in and for deciding on nodes' keys.</summary>
internal static class TrustRoutes
{
    private const int MostLoginBytes = 2048;

    public static void Map(
        IEndpointRouteBuilder app, Doorway doorway, KeyRing keys, Logins logins, GatewayIdentity identity)
    {
        app.MapGet(TrustApi.Join("{station}"), Results.NoContent);

        app.MapPost("/api/login", async (HttpRequest request) =>
        {
            var login = await Http.ReadJsonAsync<Login>(request, MostLoginBytes);
            var token = logins.Begin(login.Password, Doorway.AddressOf(request.HttpContext));
            request.HttpContext.Response.Cookies.Append(Doorway.CookieName(request), token, Cookie(request));
            return Http.Json(new { Token = token });
        }).AllowAnonymous();

        app.MapPost("/api/logout", (HttpRequest request) =>
        {
            logins.End(Doorway.TokenOf(request) ?? "");
            request.HttpContext.Response.Cookies.Delete(Doorway.CookieName(request), Cookie(request));
            return Http.Json(new { });
        });

        app.MapGet("/api/keys", (HttpContext context) =>
            Http.Json(new { Keys = keys.All(), IsLocal = doorway.IsLocal(context) }));
        app.MapPost("/api/keys/{key}/approve", (string key) => Http.Json(keys.Approve(key, replace: false)));
        app.MapPost("/api/keys/{key}/replace", (string key) => Http.Json(keys.Approve(key, replace: true)));
        app.MapPost("/api/keys/{key}/revoke", (string key) => Http.Json(keys.Revoke(key)));
        app.MapDelete("/api/keys/{key}", (string key) =>
        {
            keys.Forget(key);
            return Results.NoContent();
        });

        app.MapGet("/api/join-code", () => Http.Json(new { Code = identity.Code.Text }));
        app.MapPost("/api/join-code", () => Http.Json(new { Code = identity.RenewCode().Text }));
    }

    private static CookieOptions Cookie(HttpRequest request) =>
        new() { HttpOnly = true, SameSite = SameSiteMode.Strict, Secure = request.IsHttps };

    private sealed record Login(string Password);
}
