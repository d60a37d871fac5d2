using System.Net.Http.Json;
using Groundhum.Gateway.Surveys;
using Groundhum.Reports;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Gateway.Tests;

/// <summary>A gateway on a free loopback port, and a client for it.</summary>
internal sealed record TestGateway(GatewayServer Server, HttpClient Http) : IAsyncDisposable
{
    public static async Task<TestGateway> StartAsync(string folder)
    {
        var server = await GatewayServer.StartAsync(
            folder,
            "http://127.0.0.1:0",
            TimeProvider.System,
            NullLogger.Instance);
        return new TestGateway(
            server,
            new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Address });
    }

    public async Task<SurveyReport> CurrentAsync(string id)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        while (true)
        {
            if (
                await Http.GetFromJsonAsync<SurveyStatus>($"api/surveys/{id}", ReportJson.Options) is
                { IsCurrent: true } status)
            {
                return status.Result;
            }

            await Task.Delay(50, patience.Token);
        }
    }

    public ValueTask DisposeAsync()
    {
        Http.Dispose();
        return Server.DisposeAsync();
    }
}
