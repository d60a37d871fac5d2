using System.CommandLine;
using Groundhum.Formats;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Cli;

/// <summary>The recordings that a command is given: paths, --start and --end.</summary>
internal sealed class Input
{
    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "miniSEED files, or folders to search for them.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly SpanOptions span;

    public Input(Command command)
    {
        command.Add(paths);
        span = new SpanOptions(command);
    }

    public UtcSpan Span(ParseResult parsed) => span.Read(parsed);

    public Recordings Open(ParseResult parsed)
    {
        // The parser takes whatever it does not know for a path.
        var given = parsed.GetRequiredValue(paths);
        return Array.Find(given, path => path.StartsWith('-') && !Path.Exists(path)) is { } flag
            ? throw new BadInputException(
                $"{flag} is not an option; see 'groundhum {parsed.CommandResult.Command.Name} --help'")
            : Recordings.Open(given);
    }

    /// <summary>
    /// Analyses each item on its own. One that fails becomes a warning, unless all do: then there is no result.
    /// </summary>
    public static List<TResult> Each<TItem, TResult>(
        IReadOnlyList<TItem> items,
        Func<TItem, TResult> analyse,
        Func<TItem, BadInputException, TResult> failed)
    {
        var errors = new List<string>();
        var results = new List<TResult>();
        foreach (var item in items)
        {
            try
            {
                results.Add(analyse(item));
            }
            catch (BadInputException error)
            {
                errors.Add(error.Message);
                results.Add(failed(item, error));
            }
        }

        return errors.Count < items.Count
            ? results
            : throw new BadInputException(string.Join("\n  ", errors.Distinct().Take(10)));
    }
}
