using Groundhum.Node.Sync;
using Groundhum.Protocol;

namespace Groundhum.Node.Host;

/// <summary>The keys of node.toml that say how the node joins its gateway.</summary>
internal static class LinkConfig
{
    public static LinkSettings Read(TomlFile file, string folder) =>
        file.Text("join") is not { } text
            ? new LinkSettings()
            : new LinkSettings(
                JoinCode.Parse(text)
                ?? throw file.Error("join", "is mistyped; it takes the 32 characters from groundhum join-code"));
}
