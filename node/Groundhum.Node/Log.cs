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

    [LoggerMessage(LogLevel.Warning, "{Path} is damaged ({Cause}); it is kept as {Aside} and a new one is started")]
    public static partial void StoreReplaced(this ILogger log, string path, string cause, string aside);

    [LoggerMessage(LogLevel.Warning, "{Station}: {Problem}")]
    public static partial void PartProblem(this ILogger log, string station, string problem);

    [LoggerMessage(LogLevel.Information, "the samples that the last run left in {Folder} are now in the archive")]
    public static partial void SpoolRecovered(this ILogger log, string folder);

    [LoggerMessage(LogLevel.Warning, "the spool {Folder} cannot be read, and is kept under another name: {Cause}")]
    public static partial void SpoolSetAside(this ILogger log, string folder, string cause);
}
