using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using Groundhum.Seismology;

namespace Groundhum.Formats.Tables;

/// <summary>
/// A column that a table may have, and the headers that stand for it, as letters and digits in lower case.
/// </summary>
internal sealed record Column(string Name, params string[] Headers);

internal sealed record Row(int Line, string[] Cells);

/// <summary>
/// A user's table: separated by commas, semicolons, tabs, bars or spaces, with titles above the header, comments and
/// blank rows passed over.
/// </summary>
internal sealed partial class Table
{
    // How far down a header may stand.
    private const int MostTitleRows = 50;

    private static readonly string[] Separators = [",", ";", "\t", "|", " "];

    private readonly Dictionary<Column, int> positions;

    private Table(string source, string separator, Row? header, Dictionary<Column, int> positions, List<Row> rows) =>
        (Source, Separator, Header, this.positions, Rows) = (source, separator, header, positions, rows);

    public string Source { get; }

    public string Separator { get; }

    public Row? Header { get; }

    public IReadOnlyList<Row> Rows { get; }

    /// <summary>Finds the separator and the row under which most of the columns appear; null if under two do.</summary>
    public static Table? WithHeader(string text, string source, IReadOnlyList<Column> columns)
    {
        var (separator, rows, header, found) = Separators
            .Select(separator => (separator, rows: Split(text, separator)))
            .SelectMany(split =>
                split
                    .rows.Take(MostTitleRows)
                    .Select(row =>
                        (
                            split.separator,
                            split.rows,
                            row,
                            found: row.Cells.Select(cell => Match(cell, columns)).ToList())))
            .DefaultIfEmpty((separator: "", rows: [], row: new Row(0, []), found: []))
            .MaxBy(candidate =>
                candidate.found.Distinct().Count(column => column is not null)
                - 0.01 * candidate.found.Count(column => column is null));
        var named = found
            .Index()
            .Where(cell => cell.Item is not null)
            .GroupBy(cell => cell.Item!, cell => cell.Index)
            .ToList();
        if (named.Count < 2)
        {
            return null;
        }

        // Of several headers for one column, the one listed first is the plainer name: "station" before "id".
        var positions = named.ToDictionary(
            column => column.Key,
            column =>
            {
                var best = column
                    .GroupBy(at => Array.IndexOf(column.Key.Headers, Key(header.Cells[at])))
                    .MinBy(g => g.Key)!;
                return best.Count() == 1
                    ? best.Single()
                    : throw new BadInputException(
                        $"{source}, line {header.Line}: the column {column.Key.Name} appears twice");
            });
        var body = rows.FindAll(row =>
            row.Line > header.Line && !IsComment(row) && !row.Cells.SequenceEqual(header.Cells));

        // A row of units under the header may go if it only confirms the usual ones.
        if (body is [var units, ..] && units.Cells.All(cell => Key(cell) is "" or "m" or "deg" or "utc"))
        {
            body.RemoveAt(0);
        }

        return new Table(source, separator, header, positions, body);
    }

    /// <summary>Takes the columns in order, if some separator gives every row exactly that many; else null.</summary>
    public static Table? WithoutHeader(string text, string source, IReadOnlyList<Column> columns) =>
        Separators
            .Select(separator => new Table(
                source,
                separator,
                null,
                columns.Index().ToDictionary(column => column.Item, column => column.Index),
                [.. Split(text, separator).Where(row => !IsComment(row)).SkipWhile(row => row.Cells.Length == 1)]))
            .FirstOrDefault(table => table.Rows.Count > 0 && table.Rows.All(row => row.Cells.Length == columns.Count));

    public bool Has(Column column) => positions.ContainsKey(column);

    public string HeaderOf(Column column) => Header?.Cells[positions[column]] ?? column.Name;

    public string Text(Row row, Column column) =>
        positions.TryGetValue(column, out var at) && at < row.Cells.Length ? row.Cells[at] : "";

    public BadInputException Error(Row row, string cause) => new($"{Source}, line {row.Line}: {cause}");

    /// <summary>A header without its case, punctuation or spaces: "X (m)" and "x_m" are both "xm".</summary>
    public static string Key(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static Column? Match(string header, IReadOnlyList<Column> columns) =>
        Key(header) is var key ? columns.FirstOrDefault(column => column.Headers.Contains(key)) : null;

    private static bool IsComment(Row row) =>
        row.Cells[0].StartsWith('#') || row.Cells[0].StartsWith("//", StringComparison.Ordinal);

    private static List<Row> Split(string text, string separator)
    {
        if (separator == " ")
        {
            text = Blanks().Replace(EdgeBlanks().Replace(text, ""), " ").Replace(" (", "(").Replace(" [", "[");
            text = text.StartsWith("# ", StringComparison.Ordinal) ? "#" + text[2..] : text.Replace("\n# ", "\n#");
        }

        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = separator == " " ? [] : [' '],
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        var rows = new List<Row>();
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            var cells = parser.Record!.Select(Clean).Reverse().SkipWhile(cell => cell.Length == 0).Reverse().ToArray();
            if (cells.Length > 0)
            {
                rows.Add(new Row(line, cells));
            }
        }

        return rows;
    }

    // Full-width letters and digits, typeset minus signs and invisible marks all arrive by typing or pasting.
    private static string Clean(string cell) =>
        string.Concat(
                cell.Where(c => char.GetUnicodeCategory(c) != UnicodeCategory.Format)
                    .Select(c =>
                        c switch
                        {
                            >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
                            '\u2212' or '\u2013' => '-',
                            _ => c,
                        }))
            .Trim();

    [GeneratedRegex(@"[^\S\n]+")]
    private static partial Regex Blanks();

    [GeneratedRegex(@"^[^\S\n]+", RegexOptions.Multiline)]
    private static partial Regex EdgeBlanks();
}
