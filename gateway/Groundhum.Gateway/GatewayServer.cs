using System.Net;
using System.Net.Sockets;
using Groundhum.Formats.Sds;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Ingest;
using Groundhum.Gateway.Network;
using Groundhum.Gateway.Schedules;
using Groundhum.Gateway.Store;
using Groundhum.Gateway.Surveys;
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
    private readonly NodeFleet fleet;
    private readonly SurveyBook surveys;
    private readonly WebApplication app;
    private readonly CancellationTokenSource stopping = new();
    private readonly Task following;

    private GatewayServer(string dataFolder, IPEndPoint listen, TimeProvider system, ILogger log, Disk disk)
    {
        folderLock = DataFolder.Lock(dataFolder);
        try
        {
            store = new GatewayStore(dataFolder, disk, damage => Repaired(log, damage));
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }

        var archive = new GatewayArchive(Path.Combine(dataFolder, "archive"), disk);
        var time = new FleetTime(system);
        var documents = new NodeDocuments(store);
        var schedules = new ScheduleBook(store, time);
        fleet = new NodeFleet(store, time, !archive.Files.Any());
        surveys = new SurveyBook(store, archive, fleet);

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(listen));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CallersLifetime>();
        builder.Services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        app = builder.Build();
        app.Use((context, next) => Http.RefuseFailuresAsync(context, next, log));
        new SyncRoutes(fleet, documents, archive, schedules, time).Map(app);
        schedules.Map(app);
        ApiRoutes.Map(app, fleet, documents, surveys);
        PageRoutes.Map(app);
        following = Task.Run(() => surveys.FollowAsync(time, log, stopping.Token));
    }

    /// <summary>Where it listens, with the port that it got.</summary>
    public Uri Address => new(app.Urls.Single());

    /// <param name="listen">http://ADDRESS:PORT; port 0 takes any free one.</param>
    /// <exception cref="BadInputException">The folder or the address cannot be used.</exception>
    public static async Task<GatewayServer> StartAsync(string dataFolder, string listen, TimeProvider time, ILogger log, Disk? disk = null)
    {
        var server = new GatewayServer(dataFolder, EndPoint(listen), time, log, disk ?? Disk.Real);
        try
        {
            await server.app.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.DisposeAsync();
            throw new BadInputException($"cannot listen on {listen}: {error.GetBaseException().Message}");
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

    private static IPEndPoint EndPoint(string listen)
    {
        var text = listen.Replace("://*", "://0.0.0.0").Replace("://localhost", "://127.0.0.1");
        return Uri.TryCreate(text, UriKind.Absolute, out var url)
            && url is { Scheme: "http", PathAndQuery: "/" }
            && IPAddress.TryParse(url.Host, out var address)
            ? new IPEndPoint(address, url.Port)
            : throw new BadInputException(
                $"cannot listen on '{listen}': give an address such as {UsualAddress} or http://0.0.0.0:8420");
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
