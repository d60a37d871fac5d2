using Groundhum.Formats.Sds;
using Groundhum.Formats.Tables;
using Groundhum.Seismology;

namespace Groundhum.Node.Host;

/// <summary>What node.toml says. Relative paths are taken from the file's own folder.</summary>
/// <param name="Input">A miniSEED file or pipe, or "-" for standard input.</param>
internal sealed record NodeConfig(NodeSettings Settings, string Input)
{
    public const int FormatVersion = 1;

    /// <exception cref="BadInputException">The message names the file, the line and the key.</exception>
    public static NodeConfig Read(string path)
    {
        var file = new TomlFile(TextFile.Read(path), path);
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (file.Integer("version") is { } version and not FormatVersion)
        {
            throw file.Error("version", $"is {version}, but this Groundhum reads version {FormatVersion}");
        }

        var station = file.Text("station");
        var data = file.Text("data") ?? "data";
        var gateway = file.Text("gateway");
        var input = file.Text("input.miniseed");
        file.RefuseOtherKeys();
        if (station is null || input is null)
        {
            throw file.Error(station is null ? "station" : "input.miniseed", "is missing");
        }

        if (!SdsFile.IsStation(station))
        {
            throw file.Error("station", $"is '{station}', but takes 1 to 5 letters or digits");
        }

        if (input != "-" && !File.Exists(input = Path.GetFullPath(input, folder)))
        {
            throw file.Error("input.miniseed", $"names {input}, and there is no such file");
        }

        Uri? address = null;
        if (gateway is not null && !(Uri.TryCreate(gateway, UriKind.Absolute, out address) && address.Scheme is "http" or "https"))
        {
            throw file.Error("gateway", $"is '{gateway}', but takes an address such as http://gateway.local:8420");
        }

        return new NodeConfig(new NodeSettings(station, Path.GetFullPath(data, folder), address), input);
    }
}
