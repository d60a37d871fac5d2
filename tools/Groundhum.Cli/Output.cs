using System.CommandLine;
using System.Text.Json;
using Groundhum.Reports;
using Groundhum.Seismology;

namespace Groundhum.Cli;

/// <summary>
/// How a command gives its result: a summary or --json on stdout, files with --out, warnings on stderr.
/// </summary>
internal sealed class Output
{
    private readonly Option<bool> json = new("--json")
    {
        Description = "Print one JSON object in place of the summary.",
    };
    private readonly Option<string> folder = Options.Path(
        "--out",
        "DIR",
        "Also write CSV tables and figures into this folder.");

    public Output(Command command)
    {
        command.Add(json);
        command.Add(folder);
    }

    public static void Warn(IEnumerable<DataWarning> warnings)
    {
        foreach (var warning in warnings)
        {
            Console.Error.WriteLine($"warning: {warning.Message}");
        }
    }

    public void Show(ParseResult parsed, object result, Func<IEnumerable<string>> summary, Action<ResultFiles> write)
    {
        if (parsed.GetValue(folder) is { } path)
        {
            var files = new ResultFiles(path);
            write(files);
            Console.Error.WriteLine($"wrote {files.Written.Count} file(s) to {path}");
            if (files.Written.Any(file => file.EndsWith(".png", StringComparison.Ordinal)) && !Figures.HasFont)
            {
                Console.Error.WriteLine(
                    "warning: the figures have no lettering, for want of a font; install fonts-dejavu-core");
            }
        }

        Console.WriteLine(
            parsed.GetValue(json) ? JsonSerializer.Serialize(result, ReportJson.Options) : string.Join('\n', summary())
        );
    }

    /// <summary>Lines with their cells in columns.</summary>
    public static IEnumerable<string> Table(string[] header, IEnumerable<string[]> rows)
    {
        List<string[]> all = [header, .. rows];
        var widths = header.Select((_, column) => all.Max(row => row[column].Length)).ToArray();
        return all.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd());
    }
}
