using System.Net.Sockets;
using Groundhum.Formats.Sds;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Ingest;
using Groundhum.Gateway.Network;
using Groundhum.Gateway.Schedules;
using Groundhum.Gateway.Store;
using Groundhum.Gateway.Surveys;
using Groundhum.Gateway.Trust;
using Groundhum.Gateway.Web;
using Groundhum.Seismology;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Groundhum.Gateway;

/// <summary>A running gateway: it takes in what nodes push, keeps surveys current, and serves the page.</summary>
public sealed partial class GatewayServer : IAsyncDisposable
{
    public const string UsualAddress = "http://127.0.0.1:8420";

    private readonly FileStream folderLock;
    private readonly GatewayStore store;
    private readonly GatewayIdentity identity;
    private readonly NodeFleet fleet;
    private readonly SurveyBook surveys;
    private readonly WebApplication app;
    private readonly CancellationTokenSource stopping = new();
    private readonly Task following;

    private GatewayServer(
        string dataFolder, Listeners listeners, TrustSettings trust, TimeProvider system, ILogger log, Disk disk)
    {
        identity = new GatewayIdentity(dataFolder, disk);
        KeyRing keys;
        folderLock = DataFolder.Lock(dataFolder);
        try
        {
            store = new GatewayStore(dataFolder, disk, damage => Repaired(log, damage));
            keys = new KeyRing(store, identity, trust, system);
        }
        catch
        {
            store?.Dispose();
            folderLock.Dispose();
            throw;
        }

        var archive = new GatewayArchive(Path.Combine(dataFolder, "archive"), disk);
        var time = new FleetTime(system);
        var documents = new NodeDocuments(store);
        var schedules = new ScheduleBook(store, time);
        fleet = new NodeFleet(store, time, !archive.Files.Any());
        surveys = new SurveyBook(store, archive, fleet);
        var logins = new Logins(identity, trust, system);
        var doorway = new Doorway(keys, logins, trust);

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost
            .UseKestrelCore()
            .UseSockets(sockets => sockets.CreateBoundListenSocket = listeners.Bind)
            .ConfigureKestrel(kestrel => listeners.Configure(kestrel, identity));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CallersLifetime>();
        builder.Services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        app = builder.Build();
        app.Use((context, next) => Http.RefuseFailuresAsync(context, next, log));
        app.Use(doorway.PassAsync);
        TrustRoutes.Map(app, doorway, keys, logins, identity);
        new SyncRoutes(fleet, documents, archive, schedules, time).Map(app);
        schedules.Map(app);
        ApiRoutes.Map(app, fleet, documents, surveys);
        PageRoutes.Map(app);
        following = Task.Run(() => surveys.FollowAsync(time, log, stopping.Token));
    }

    /// <summary>Where it serves its page, with the port that it got.</summary>
    public Uri Address => new(app.Urls.First());

    /// <summary>Where it serves with TLS, which nodes on other machines need.</summary>
    public Uri SyncAddress => new(app.Urls.Last());

    /// <summary>With this a node knows the gateway, and joins it without approval.</summary>
    public string JoinCode => identity.Code.Text;

    /// <summary>The password, if this start had to make one up. It cannot be had again.</summary>
    public string? NewPassword { get; private set; }

    /// <param name="listen">
    /// http://ADDRESS:PORT, with TLS on the next port, or https://ADDRESS:PORT for TLS alone. Port 0 takes free ones.
    /// </param>
    /// <exception cref="BadInputException">The folder or the address cannot be used.</exception>
    public static async Task<GatewayServer> StartAsync(
        string dataFolder,
        string listen,
        TimeProvider time,
        ILogger log,
        Disk? disk = null,
        TrustSettings? trust = null)
    {
        var listeners = Listeners.Parse(listen);
        trust ??= new TrustSettings();
        var server = new GatewayServer(dataFolder, listeners, trust, time, log, disk ?? Disk.Real);
        try
        {
            await server.app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.DisposeAsync();
            var ports = listeners is { Plain: not null, IsLoopback: false } ? " and the next port" : "";
            throw new BadInputException($"cannot listen on {listen}{ports}: {error.GetBaseException().Message}");
        }

        try
        {
            if (!listeners.IsLoopback || !trust.TrustsLoopback)
            {
                // A damaged certificate is better found now than by nodes whose handshakes fail.
                _ = server.identity.Code;
                server.NewPassword = server.identity.PasswordHash is null ? server.identity.SetPassword(null) : null;
            }

            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Adds a survey, or replaces the one of that id.</summary>
    /// <exception cref="BadInputException">The id or the survey cannot be used.</exception>
    public void PutSurvey(string id, Survey survey) => surveys.Put(id, survey);

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await app.StopAsync();
        await following;
        await app.DisposeAsync();
        stopping.Dispose();
        fleet.SaveLatest();
        store.Dispose();
        await folderLock.DisposeAsync();
    }

    [LoggerMessage(LogLevel.Warning, "{Damage}")]
    private static partial void Repaired(ILogger log, string damage);

    // Whoever started the gateway stops it; the framework's own lifetime would take over Ctrl-C.
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
