using System.Text.Json;
using Groundhum.Protocol;
using Groundhum.Reports;
using Groundhum.Seismology;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace Groundhum.Gateway.Web;

/// <summary>How every route reads a body, answers and refuses.</summary>
internal static partial class Http
{
    // Unlike stored JSON, a request may not leave a field out.
    private static readonly JsonSerializerOptions Strict = new(ReportJson.Options)
    {
        RespectRequiredConstructorParameters = true,
    };

    public static IResult Json<T>(T value, int status = 200) =>
        Results.Json(value, ReportJson.Options, statusCode: status);

    public static IResult NotFound(string what) => Json(new Refusal($"there is no {what}"), 404);

    public static async Task<byte[]> ReadAsync(HttpRequest request, int mostBytes)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            mostBytes;
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return body.ToArray();
    }

    public static async Task<T> ReadJsonAsync<T>(HttpRequest request, int mostBytes)
    {
        // Another site's page can send plain text here unasked, but not JSON.
        if (!request.HasJsonContentType())
        {
            throw new BadHttpRequestException("the body must be application/json", 415);
        }

        try
        {
            return JsonSerializer.Deserialize<T>(await ReadAsync(request, mostBytes), Strict)
                ?? throw new BadInputException("the body is null");
        }
        catch (JsonException error)
        {
            throw new BadInputException($"the body cannot be read: {error.Message}");
        }
    }

    /// <summary>Middleware that turns a failure into a status and a <see cref="Refusal"/>.</summary>
    public static async Task RefuseFailuresAsync(HttpContext context, RequestDelegate next, ILogger log)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.ContentSecurityPolicy = "default-src 'self'; frame-ancestors 'none'";
        context.Response.Headers.CacheControl =
            context.Request.Path.StartsWithSegments("/api") ? "no-store" : "no-cache";
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, cause) = error switch
            {
                BadInputException => (400, error.Message),
                BadHttpRequestException refused => (refused.StatusCode, error.Message),
                IOException => (507, "the gateway cannot write to its disk"),
                _ => (500, "the gateway failed; its log says how"),
            };
            if (status >= 500 && error is not BadHttpRequestException)
            {
                RequestFailed(log, error, context.Request.Path);
            }

            await Json(new Refusal(cause), status).ExecuteAsync(context);
        }
    }

    [LoggerMessage(LogLevel.Error, "{Path} failed")]
    private static partial void RequestFailed(ILogger log, Exception error, PathString path);
}
