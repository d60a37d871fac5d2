using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>The calls of <see cref="SyncApi"/>. Every failure is an <see cref="HttpRequestException"/>.</summary>
internal sealed class GatewayClient(HttpClient http, Uri gateway, string station)
{
    public Task<HealthReply> SendAsync(NodeHealth health, CancellationToken stop) =>
        CallAsync(
            HttpMethod.Post,
            SyncApi.Health(station),
            Json(health, WireJson.Default.NodeHealth),
            WireJson.Default.HealthReply,
            stop);

    /// <param name="name">Its kind and key.</param>
    public Task SendDocumentAsync(string name, string json, CancellationToken stop) =>
        CallAsync(
            HttpMethod.Put,
            SyncApi.Document(station, name),
            Json(System.Text.Encoding.UTF8.GetBytes(json)),
            WireJson.Default.HealthReply,
            stop);

    public Task SendSensorsAsync(byte[] entry, CancellationToken stop) =>
        CallAsync(HttpMethod.Put, SyncApi.Sensors(station), Json(entry), WireJson.Default.HealthReply, stop);

    public Task<ChunkReply> SendAsync(ChunkPlace place, byte[] records, CancellationToken stop) =>
        CallAsync(
            HttpMethod.Put,
            SyncApi.Chunk(station, place, SyncApi.Hash(records)),
            new ByteArrayContent(records) { Headers = { ContentType = new("application/vnd.fdsn.mseed") } },
            WireJson.Default.ChunkReply,
            stop);

    private static ByteArrayContent Json<T>(T value, JsonTypeInfo<T> type) =>
        Json(JsonSerializer.SerializeToUtf8Bytes(value, type));

    private static ByteArrayContent Json(byte[] json) =>
        new(json) { Headers = { ContentType = new("application/json") } };

    private async Task<T> CallAsync<T>(
        HttpMethod method,
        string route,
        HttpContent body,
        JsonTypeInfo<T> replyType,
        CancellationToken stop)
    {
        using var request = new HttpRequestMessage(method, gateway.AbsoluteUri.TrimEnd('/') + route) { Content = body };
        try
        {
            using var response = await http.SendAsync(request, stop);
            if (response.Content.Headers.ContentType?.MediaType != "application/json")
            {
                throw new HttpRequestException($"it answered {(int)response.StatusCode}, and not as a gateway does");
            }

            if (!response.IsSuccessStatusCode)
            {
                var refusal = await response.Content.ReadFromJsonAsync(WireJson.Default.Refusal, stop);
                throw new HttpRequestException($"it refused: {refusal?.Error}", null, response.StatusCode);
            }

            return await response.Content.ReadFromJsonAsync(replyType, stop) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw new HttpRequestException($"its answer cannot be read: {error.Message}", error);
        }
        catch (OperationCanceledException error) when (!stop.IsCancellationRequested)
        {
            throw new HttpRequestException("it did not answer in time", error);
        }
    }
}
