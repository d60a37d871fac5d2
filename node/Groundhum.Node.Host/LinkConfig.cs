using Groundhum.Node.Sync;

namespace Groundhum.Node.Host;

/// <summary>The keys of node.toml that say how the node joins its gateway.</summary>
internal static class LinkConfig
{
    public static LinkSettings Read(TomlFile file, string folder) => new();
}
