using Microsoft.Extensions.Logging;

namespace Groundhum.Node;

/// <summary>A log of plain lines, for a terminal or the journal, which add their own time.</summary>
public sealed class LineLog(TextWriter writer, LogLevel least = LogLevel.Information) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
        {
            return;
        }

        var kind = logLevel switch
        {
            LogLevel.Warning => "warning: ",
            >= LogLevel.Error => "error: ",
            _ => "",
        };
        writer.WriteLine($"{kind}{formatter(state, exception)}{(exception is null ? "" : $": {exception}")}");
    }
}
