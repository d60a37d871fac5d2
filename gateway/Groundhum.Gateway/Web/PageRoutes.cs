using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;

namespace Groundhum.Gateway.Web;

/// <summary>Serves the page from the assembly, so that the gateway needs no internet and no files beside it.</summary>
internal static class PageRoutes
{
    private static readonly FileExtensionContentTypeProvider Types = new();

    public static void Map(IEndpointRouteBuilder app) => app.MapGet("/{name=index.html}", (string name) =>
        Types.TryGetContentType(name, out var type)
        && typeof(PageRoutes).Assembly.GetManifestResourceStream($"page/{name}") is { } asset
            ? Results.Stream(asset, $"{type}; charset=utf-8")
            : Http.NotFound("such page")).AllowAnonymous();
}
