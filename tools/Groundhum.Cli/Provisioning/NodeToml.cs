using Groundhum.Formats.Sds;
using Groundhum.Formats.Tables;
using Groundhum.Node.Host;
using Groundhum.Seismology;

namespace Groundhum.Cli.Provisioning;

/// <summary>The node.toml of a card. A fault in it is refused here, since on the board nobody would see it.</summary>
internal static class NodeToml
{
    private static readonly string[] OwnKeys = ["version", "station", "gateway", "join", "data"];

    /// <exception cref="BadInputException">The node would refuse it.</exception>
    public static string Compose(string station, string gateway, string join, string? settingsFile)
    {
        SdsFile.RequireStation(station);
        if (string.IsNullOrWhiteSpace(join))
        {
            throw new BadInputException("--join takes the code that the gateway shows");
        }

        var text = $"""
            version = {NodeConfig.FormatVersion}
            station = {Quote(station)}
            gateway = {Quote(gateway)}
            data = "/var/lib/groundhum-node"

            """;
        var link = $"join = {Quote(join)}\n\n";
        var hardware = settingsFile is null ? "" : Settings(settingsFile);
        LinkConfig.Read(new TomlFile(link, "--join"), ".");
        NodeConfig.Parse(text + hardware, "node.toml");
        return text + link + hardware;
    }

    private static string Settings(string path)
    {
        var text = TextFile.Read(path);
        var file = new TomlFile(text, path);
        if (file.FirstGiven([.. OwnKeys, ""]) is { Length: > 0 } own)
        {
            throw file.Error(own, "is set by provision; leave it out of the settings");
        }

        try
        {
            // Read alone first, so that a fault is named by its line in the user's file.
            NodeConfig.Parse(text, path);
        }
        catch (BadInputException error) when (error.Message == file.Error("station", "is missing").Message)
        {
            // The station comes from its flag.
        }

        return file.HasTable("input") ? throw file.Error("[input]", "names files that a board will not have") : text;
    }

    private static string Quote(string text) =>
        $"\"{string.Concat(text.Select(letter => letter switch
        {
            '"' or '\\' => $"\\{letter}",
            _ when char.IsControl(letter) => $"\\u{(int)letter:X4}",
            _ => $"{letter}",
        }))}\"";
}
