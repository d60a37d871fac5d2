using System.Net.Http.Json;
using System.Text.Json;
using Groundhum.Gateway.Trust;
using Groundhum.Seismology;
using Microsoft.Extensions.Logging.Abstractions;
using static Groundhum.Gateway.Tests.GuardedGateway;

namespace Groundhum.Gateway.Tests;

public sealed class LoginTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private static Task<HttpResponseMessage> LogIn(HttpClient http, string password) =>
        http.PostAsJsonAsync("api/login", new { password });

    private static Task<HttpResponseMessage> Send(
        HttpClient http, string header, string value, string route = "api/nodes", string method = "GET") =>
        http.SendAsync(new HttpRequestMessage(new HttpMethod(method), route) { Headers = { { header, value } } });

    [Fact]
    public async Task Only_the_pages_own_files_are_served_without_a_login()
    {
        await using var gateway = await StartAsync(scratch.Root);

        Assert.Contains("Log in", await gateway.Stranger.GetStringAsync(""));
        foreach (var route in new[] { "api/nodes", "API/surveys", "api/keys", "api/join-code", "any/thing" })
        {
            await RefusedAsync(401, "log in", gateway.Stranger.GetAsync(route));
        }

        await RefusedAsync(401, "log in", gateway.Stranger.DeleteAsync("api/surveys/site"));
        await RefusedAsync(401, "log in", Send(gateway.Stranger, "Authorization", "Bearer 00"));
    }

    [Fact]
    public async Task A_login_works_as_cookie_and_as_token_until_it_is_ended()
    {
        await using var gateway = await StartAsync(scratch.Root);
        var http = gateway.Stranger;
        using var answer = await LogIn(http, Password);
        var cookie = answer.Headers.GetValues("Set-Cookie").Single();
        var bearer = $"Bearer {(await answer.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("token")}";

        Assert.Contains("samesite=strict; httponly", cookie);
        (await Send(http, "Cookie", cookie.Split(';')[0])).EnsureSuccessStatusCode();
        (await Send(http, "Authorization", bearer, "api/logout", "POST")).EnsureSuccessStatusCode();
        await RefusedAsync(401, "log in", Send(http, "Cookie", cookie.Split(';')[0]));
    }

    [Fact]
    public async Task The_first_start_makes_a_password_and_a_new_one_ends_every_login_at_once()
    {
        var trust = new TrustSettings { TrustsLoopback = false };
        await using var server = await GatewayServer.StartAsync(
            scratch.Root, "http://127.0.0.1:0", TimeProvider.System, NullLogger.Instance, trust: trust);
        using var http = Client(server.Address);
        using var answer = await LogIn(http, server.NewPassword!);
        var cookie = answer.Headers.GetValues("Set-Cookie").Single().Split(';')[0];

        Assert.Throws<BadInputException>(() => GatewayIdentity.SetPassword(scratch.Root, "short"));
        GatewayIdentity.SetPassword(scratch.Root, "another password");

        await RefusedAsync(401, "log in", Send(http, "Cookie", cookie));
        await RefusedAsync(401, "wrong", LogIn(http, server.NewPassword!));
        Assert.All(
            Directory.GetFiles(scratch["gateway.kept"]),
            file => Assert.DoesNotContain("another password", File.ReadAllText(file)));
    }

    [Fact]
    public async Task Five_wrong_passwords_bar_even_the_right_one_for_a_while_and_right_ones_cost_nothing()
    {
        var clock = new StillClock();
        await using var gateway = await StartAsync(scratch.Root, time: clock);
        for (var attempt = 0; attempt < 30; attempt++)
        {
            await gateway.KeysAsync();
        }

        for (var attempt = 0; attempt < 5; attempt++)
        {
            await RefusedAsync(401, "wrong", LogIn(gateway.Stranger, "guess"));
        }

        await RefusedAsync(429, "try again in 12 s", LogIn(gateway.Stranger, Password));
        await RefusedAsync(429, "too many", gateway.Technician.GetAsync("api/nodes"));
        clock.Elapsed = TimeSpan.FromSeconds(13);
        await gateway.KeysAsync();
    }

    [Fact]
    public async Task This_machine_needs_no_login_unless_the_call_is_made_for_someone_else()
    {
        await using var gateway = await TestGateway.StartAsync(scratch.Root);
        var http = gateway.Http;

        (await Send(http, "Host", "localhost:8420")).EnsureSuccessStatusCode();
        (await Send(http, "Host", "[::1]:8420")).EnsureSuccessStatusCode();
        await RefusedAsync(401, "log in", Send(http, "Host", "elsewhere.invalid"));
        await RefusedAsync(401, "log in", Send(http, "X-Forwarded-For", "192.0.2.1"));
        await RefusedAsync(403, "another site", Send(http, "Origin", "http://x.invalid", "api/join-code", "POST"));
        Assert.Null(gateway.Server.NewPassword);
    }
}
