using System.Globalization;
using System.Text.RegularExpressions;

namespace Groundhum.Formats.Tables;

/// <summary>Reads a table's numbers with the decimal mark that the table as a whole shows.</summary>
internal sealed partial class TableNumbers
{
    private readonly Table table;
    private readonly char? decimalMark;

    public TableNumbers(Table table, params Column[] columns)
    {
        this.table = table;
        var cells = table.Rows.SelectMany(row => columns.Select(column => Bare(table.Text(row, column)))).ToList();
        var marks = cells.Select(CertainMark).OfType<char>().ToList();

        // Where every cell could be read either way, a dot is the decimal mark, and so is a comma in a table that
        // uses semicolons to make room for it.
        decimalMark =
            marks.Count > 0 ? marks.CountBy(mark => mark).MaxBy(count => count.Value).Key
            : !cells.Exists(cell => cell.Contains(',')) ? '.'
            : table.Separator == ";" && !cells.Exists(cell => cell.Contains('.')) ? ','
            : null;
    }

    /// <exception cref="Seismology.BadInputException">The cell is empty, no number, or could mean two.</exception>
    public double Read(Row row, Column column)
    {
        var cell = table.Text(row, column);
        var text = Bare(cell);
        if (decimalMark is null && text.Contains(','))
        {
            throw table.Error(
                row,
                $"{table.HeaderOf(column)} '{cell}' could be {text.Replace(',', '.')} or {text.Replace(",", "")}; "
                    + "write decimals with a dot and no thousands mark");
        }

        var mark = CertainMark(text) ?? decimalMark ?? '.';
        var other = mark == '.' ? ',' : '.';
        var isSound = !text.Contains(other) || Grouped().IsMatch(text.Split(mark)[0]);
        var plain = text.Replace(other.ToString(), "").Replace(mark, '.');
        return
            isSound
            && double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
            ? value
            : throw table.Error(
                row,
                cell.Length == 0
                    ? $"{table.HeaderOf(column)} is empty"
                    : $"{table.HeaderOf(column)} '{cell}' is not a number");
    }

    private static string Bare(string cell) => SpacedThousands().Replace(cell, "").TrimEnd('°');

    // The decimal mark that a number proves, if it proves one: "1,5" and "1.234,5" do; "1,234" does not.
    private static char? CertainMark(string text)
    {
        var last = text.LastIndexOfAny(['.', ',']);
        return last < 0 ? null
            : text.Count(c => c == text[last]) > 1 ? (text[last] == '.' ? ',' : '.')
            : text.Contains('.') && text.Contains(',') ? text[last]
            : Grouped().IsMatch(text) ? null
            : text[last];
    }

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2}([.,]\d{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"(?<=\d)[\s'’](?=\d{3}(\D|$))")]
    private static partial Regex SpacedThousands();
}
