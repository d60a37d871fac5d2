using System.CommandLine;
using Groundhum.Seismology.Signal;

namespace Groundhum.Cli;

/// <summary>--start and --end.</summary>
internal sealed class SpanOptions
{
    private readonly Option<UtcTime?> start = Options.Time(
        "--start",
        "Use samples from this time on (ISO 8601; UTC unless it has an offset).");
    private readonly Option<UtcTime?> end = Options.Time("--end", "Use samples before this time.");

    public SpanOptions(Command command)
    {
        command.Add(start);
        command.Add(end);
    }

    public UtcSpan Read(ParseResult parsed) => UtcSpan.Between(parsed.GetValue(start), parsed.GetValue(end));
}
