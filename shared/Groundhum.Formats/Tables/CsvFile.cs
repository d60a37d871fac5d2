using System.Globalization;
using CsvHelper;

namespace Groundhum.Formats.Tables;

/// <summary>Writes tables as UTF-8 CSV, in which text stays text and a missing number is an empty cell.</summary>
public static class CsvFile
{
    public static void Write(string path, IEnumerable<string> header, IEnumerable<object?[]> rows)
    {
        using var csv = new CsvWriter(
            new StreamWriter(path),
            new CsvHelper.Configuration.CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" });
        foreach (var row in rows.Prepend([.. header]))
        {
            foreach (var cell in row)
            {
                csv.WriteField(Format(cell));
            }

            csv.NextRecord();
        }
    }

    private static string Format(object? cell) =>
        cell switch
        {
            null => "",
            double number when !double.IsFinite(number) => "",
            bool flag => flag ? "true" : "false",
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),

            // A spreadsheet would run text that starts like a formula.
            _ when $"{cell}" is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] text => "'" + text,
            _ => $"{cell}",
        };
}
