using System.Net.Http.Json;
using System.Security.Cryptography;
using Groundhum.Gateway.Trust;
using Groundhum.Protocol;
using Groundhum.Reports;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Gateway.Tests;

/// <summary>A gateway on loopback that treats its callers as if they came over the network.</summary>
internal sealed record GuardedGateway(GatewayServer Server, HttpClient Stranger, HttpClient Technician)
    : IAsyncDisposable
{
    public const string Password = "quiet ground";

    // Hashing it with the real number of rounds for every test would take most of their time.
    private static readonly string QuickHash = "pbkdf2-sha256:1:00:" + Convert.ToHexString(
        Rfc2898DeriveBytes.Pbkdf2(Password, new byte[1], 1, HashAlgorithmName.SHA256, 32));

    public static async Task<GuardedGateway> StartAsync(
        string folder, TrustSettings? trust = null, TimeProvider? time = null)
    {
        new Storage.KeptFiles(Path.Combine(folder, "gateway.kept"), Formats.Sds.Disk.Real)
            .Put("trust", "password", $"\"{QuickHash}\"");
        var server = await GatewayServer.StartAsync(
            folder,
            "http://127.0.0.1:0",
            time ?? TimeProvider.System,
            NullLogger.Instance,
            trust: (trust ?? new()) with { TrustsLoopback = false });
        var technician = Client(server.Address);
        technician.DefaultRequestHeaders.Authorization = Basic(Password);
        return new GuardedGateway(server, Client(server.Address), technician);
    }

    public static HttpClient Client(Uri address) =>
        new(new SocketsHttpHandler { UseProxy = false, UseCookies = false }) { BaseAddress = address };

    public static System.Net.Http.Headers.AuthenticationHeaderValue Basic(string password) =>
        new("Basic", Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes($"any:{password}")));

    public static async Task RefusedAsync(int status, string cause, Task<HttpResponseMessage> call)
    {
        using var answer = await call;
        Assert.Equal(status, (int)answer.StatusCode);
        Assert.Contains(cause, (await answer.Content.ReadFromJsonAsync(WireJson.Default.Refusal))!.Error);
    }

    public async Task<List<KeyStatus>> KeysAsync() =>
        (await Technician.GetFromJsonAsync<KeyList>("api/keys", ReportJson.Options))!.Keys;

    public async Task DecideAsync(string fingerprint, string action) =>
        (await Technician.PostAsync($"api/keys/{fingerprint}/{action}", null)).EnsureSuccessStatusCode();

    public ValueTask DisposeAsync()
    {
        Stranger.Dispose();
        Technician.Dispose();
        return Server.DisposeAsync();
    }

    private sealed record KeyList(List<KeyStatus> Keys);
}

/// <summary>A clock that says 1970 and moves only when told.</summary>
internal sealed class StillClock : TimeProvider
{
    public TimeSpan Elapsed { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Elapsed.Ticks;

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch + Elapsed;
}
