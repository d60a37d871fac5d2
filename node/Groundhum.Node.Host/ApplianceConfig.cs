namespace Groundhum.Node.Host;

/// <summary>The keys of node.toml for running unattended.</summary>
internal sealed record ApplianceConfig
{
    public static ApplianceConfig Read(TomlFile file) => new();
}
