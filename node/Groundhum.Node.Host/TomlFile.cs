using Groundhum.Seismology;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Groundhum.Node.Host;

/// <summary>The values of a TOML file by dotted key, in any letter case, with errors by line and key.</summary>
internal sealed class TomlFile
{
    private readonly string source;
    private readonly Dictionary<string, KeyValueSyntax> entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> known = [];

    /// <exception cref="BadInputException">The text is not TOML.</exception>
    public TomlFile(string text, string source)
    {
        this.source = source;
        var document = SyntaxParser.Parse(text, source, validate: true);
        if (document.Diagnostics.FirstOrDefault(found => found.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new BadInputException($"{source}, line {error.Span.Start.Line + 1}: {error.Message}");
        }

        var all = document.KeyValues.Select(entry => (Key: Name(entry.Key!), Entry: entry)).Concat(
            document.Tables.SelectMany(table => table.Items.Select(entry => ($"{Name(table.Name!)}.{Name(entry.Key!)}", entry))));
        foreach (var (key, entry) in all)
        {
            if (!entries.TryAdd(key, entry))
            {
                throw Error(key, "is given twice");
            }
        }
    }

    public string? Text(string key) => Find(key) switch
    {
        null => null,
        StringValueSyntax { Value: { } value } when !string.IsNullOrWhiteSpace(value) => value.Trim(),
        _ => throw Error(key, "takes text in quotes"),
    };

    public long? Integer(string key) => Find(key) switch
    {
        null => null,
        IntegerValueSyntax number => number.Value,
        _ => throw Error(key, "takes a whole number"),
    };

    /// <summary>A misspelt key would otherwise leave its setting at the default, unnoticed.</summary>
    public void RefuseOtherKeys()
    {
        if (entries.Keys.FirstOrDefault(key => !known.Contains(key, StringComparer.OrdinalIgnoreCase)) is { } stranger)
        {
            throw Error(stranger, $"is not a setting; the settings are {string.Join(", ", known)}");
        }
    }

    public BadInputException Error(string key, string cause) => new(entries.TryGetValue(key, out var entry)
        ? $"{source}, line {entry.Key!.Span.Start.Line + 1}: {key} {cause}"
        : $"{source}: {key} {cause}");

    private static string Name(KeySyntax key) =>
        string.Join('.', key.DotKeys.Select(part => part.Key).Prepend(key.Key).Select(part => part switch
        {
            BareKeySyntax bare => bare.Key?.Text,
            StringValueSyntax quoted => quoted.Value,
            _ => "",
        }));

    private ValueSyntax? Find(string key)
    {
        known.Add(key);
        return entries.GetValueOrDefault(key)?.Value;
    }
}
