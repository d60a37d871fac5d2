using System.Numerics;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Groundhum.Node.Host;

/// <summary>The values of a TOML file by dotted key, in any letter case, with errors by line and key.</summary>
internal sealed class TomlFile
{
    private readonly string source;
    private readonly Dictionary<string, KeyValueSyntax> entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> tables = new(StringComparer.OrdinalIgnoreCase);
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

        foreach (var table in document.Tables)
        {
            tables.TryAdd(Name(table.Name!), table.Name!.Span.Start.Line + 1);
        }

        var all = document
            .KeyValues.Select(entry => (Key: Name(entry.Key!), Entry: entry))
            .Concat(
                document.Tables.SelectMany(table =>
                    table.Items.Select(entry => ($"{Name(table.Name!)}.{Name(entry.Key!)}", entry))));
        foreach (var (key, entry) in all)
        {
            if (!entries.TryAdd(key, entry))
            {
                throw Error(key, "is given twice");
            }
        }
    }

    public string? Text(string key) =>
        Find(key) switch
        {
            null => null,
            StringValueSyntax { Value: { } value } when !string.IsNullOrWhiteSpace(value) => value.Trim(),
            _ => throw Error(key, "takes text in quotes"),
        };

    public int? Integer(string key, int least = int.MinValue, int most = int.MaxValue) =>
        Number(key, least, most) is not { } value ? null
        : double.IsInteger(value) ? (int)value
        : throw Error(key, "takes a whole number");

    public double? Number(string key, double least = double.MinValue, double most = double.MaxValue) =>
        Find(key) is not { } value ? null
        : AsNumber(value) is not { } number ? throw Error(key, "takes a number, without quotes")
        : number >= least && number <= most ? number
        : throw Error(key, $"is {number}, but takes {least} to {most}");

    public bool? Flag(string key) =>
        Find(key) switch
        {
            null => null,
            BooleanValueSyntax flag => flag.Value,
            _ => throw Error(key, "takes true or false"),
        };

    public UtcTime? Time(string key) => Find(key) is { } value ? AsTime(key, value) : null;

    public Complex[]? Roots(string key) =>
        Pairs(key, "[real, imaginary]", (real, imaginary) =>
            new Complex(
                AsNumber(real) ?? throw Error(key, "takes numbers"),
                AsNumber(imaginary) ?? throw Error(key, "takes numbers")));

    public UtcSpan[]? Spans(string key)
    {
        var spans = Pairs(key, "[start, end]", (start, end) => new UtcSpan(AsTime(key, start), AsTime(key, end)));
        return
            spans is null
            || spans
                .Index()
                .All(span => !span.Item.IsEmpty && (span.Index == 0 || spans[span.Index - 1].End <= span.Item.Start))
            ? spans
            : throw Error(key, "takes times in order, each end after its start");
    }

    /// <summary>The first of some keys that the file gives, or else the last.</summary>
    public string FirstGiven(params string[] keys)
    {
        known.AddRange(keys);
        return Array.Find(keys, entries.ContainsKey) ?? keys[^1];
    }

    public bool HasTable(string name) =>
        tables.ContainsKey(name)
        || entries.Keys.Any(key => key.StartsWith($"{name}.", StringComparison.OrdinalIgnoreCase));

    /// <summary>Puts a refusal down to a key.</summary>
    public T Blame<T>(string key, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (BadInputException error)
        {
            throw Error(key, $"cannot be used: {error.Message}");
        }
    }

    /// <summary>A misspelt key would otherwise leave its setting at the default, unnoticed.</summary>
    public void RefuseOtherKeys()
    {
        var knownTables = known.Select(TableOf).Distinct().ToList();
        foreach (
            var (name, line) in tables.Where(table =>
                !knownTables.Contains(table.Key, StringComparer.OrdinalIgnoreCase)))
        {
            throw new BadInputException(
                $"{source}, line {line}: [{name}] is not a table; the tables are {string.Join(", ", knownTables.Where(table => table != ""))}"
            );
        }

        foreach (var stranger in entries.Keys.Where(key => !known.Contains(key, StringComparer.OrdinalIgnoreCase)))
        {
            var siblings = known
                .Where(key => TableOf(key).Equals(TableOf(stranger), StringComparison.OrdinalIgnoreCase))
                .Distinct();
            throw Error(
                stranger,
                $"is not a setting; here it could be {string.Join(", ", siblings.Select(key => key.Split('.')[^1]))}");
        }

        static string TableOf(string key) => key[..Math.Max(0, key.LastIndexOf('.'))];
    }

    public BadInputException Error(string key, string cause) =>
        new(
            entries.TryGetValue(key, out var entry)
                ? $"{source}, line {entry.Key!.Span.Start.Line + 1}: {key} {cause}"
                : $"{source}: {key} {cause}");

    private static string Name(KeySyntax key) =>
        string.Join(
            '.',
            key.DotKeys.Select(part => part.Key)
                .Prepend(key.Key)
                .Select(part =>
                    part switch
                    {
                        BareKeySyntax bare => bare.Key?.Text,
                        StringValueSyntax quoted => quoted.Value,
                        _ => "",
                    }));

    private static double? AsNumber(ValueSyntax? value) =>
        value switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax real when double.IsFinite(real.Value) => real.Value,
            _ => null,
        };

    private UtcTime AsTime(string key, ValueSyntax? value) => Blame(key, () => UtcTime.Parse(
                value switch
                {
                    StringValueSyntax text => text.Value ?? "",
                    DateTimeValueSyntax time => time.Token?.Text ?? "",
                    _ => $"{value}",
                }));

    private T[]? Pairs<T>(string key, string shape, Func<ValueSyntax?, ValueSyntax?, T> make) =>
        Find(key) switch
        {
            null => null,
            ArraySyntax list =>
            [
                .. list.Items.Select(item =>
                    (item.Value as ArraySyntax)?.Items.ToArray() is [var first, var second]
                        ? make(first.Value, second.Value)
                        : throw Error(key, $"takes a list of pairs, [{shape}, …]")),
            ],
            _ => throw Error(key, $"takes a list of pairs, [{shape}, …]"),
        };

    private ValueSyntax? Find(string key)
    {
        known.Add(key);
        return entries.GetValueOrDefault(key)?.Value;
    }
}
