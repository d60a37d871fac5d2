using Microsoft.Extensions.Logging;

namespace Groundhum.Node;

/// <summary>Everything that a node logs.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Warning, "input, byte {Offset}: a record is left out: {Cause}")]
    public static partial void DamagedInput(this ILogger log, long offset, string cause);

    [LoggerMessage(
        LogLevel.Warning,
        "the input holds station {Found}, but this node is {Station}; those records are passed over")]
    public static partial void ForeignInput(this ILogger log, string found, string station);

    [LoggerMessage(LogLevel.Warning, "{Station}: cannot sync with {Gateway}, and will keep trying: {Cause}")]
    public static partial void SyncFailed(this ILogger log, string station, Uri? gateway, string cause);

    [LoggerMessage(LogLevel.Information, "{Station}: syncing with {Gateway} again")]
    public static partial void SyncResumed(this ILogger log, string station, Uri? gateway);

    [LoggerMessage(LogLevel.Error, "{Station}: {Task} failed; recording goes on")]
    public static partial void BackgroundFailed(this ILogger log, Exception error, string station, string task);

    [LoggerMessage(LogLevel.Information, "{Station}: {What}")]
    public static partial void Happened(this ILogger log, string station, string what);
}
