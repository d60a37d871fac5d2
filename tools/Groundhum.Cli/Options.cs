using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Cli;

/// <summary>The kinds of flag that commands take, each with an error that says what it expects.</summary>
internal static class Options
{
    public static Option<double?> Number(string name, string unit, string description) =>
        new(name)
        {
            Description = description,
            HelpName = unit,
            CustomParser = result =>
                double.TryParse(
                    result.Tokens[^1].Value,
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out var value) && double.IsFinite(value)
                    ? value
                    : Refuse<double?>(result, $"{name} takes a number such as 2.5, not '{result.Tokens[^1].Value}'"),
        };

    /// <summary>One of an enum's names, in any case; the first is the default.</summary>
    public static Option<T> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var names = Array.ConvertAll(Enum.GetNames<T>(), choice => choice.ToLowerInvariant());
        return new Option<T>(name)
        {
            Description = $"{description} [default: {names[0]}]",
            HelpName = string.Join('|', names),
            CustomParser = result =>
                Array.IndexOf(names, result.Tokens[^1].Value.ToLowerInvariant()) is var at and >= 0
                    ? Enum.GetValues<T>()[at]
                    : Refuse<T>(result, $"{name} takes {string.Join(" or ", names)}, not '{result.Tokens[^1].Value}'"),
        };
    }

    public static Option<string> Path(string name, string kind, string description, bool isRequired = false) =>
        new(name)
        {
            Description = description,
            HelpName = kind,
            Required = isRequired,
            CustomParser = result =>
                result.Tokens[^1].Value is { Length: > 0 } path && !path.StartsWith("--", StringComparison.Ordinal)
                    ? path
                    : Refuse<string>(result, $"{name} takes a path, not '{result.Tokens[^1].Value}'"),
        };

    public static Option<UtcTime?> Time(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "TIME",
            CustomParser = result =>
            {
                try
                {
                    return UtcTime.Parse(result.Tokens[^1].Value);
                }
                catch (BadInputException error)
                {
                    return Refuse<UtcTime?>(result, $"{name}: {error.Message}");
                }
            },
        };

    private static T? Refuse<T>(ArgumentResult result, string message)
    {
        result.AddError(message);
        return default;
    }
}
