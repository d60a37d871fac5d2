using Groundhum.Seismology;

namespace Groundhum.Cli.Commands;

/// <summary>Where a demo keeps its data: the user's folder, or a temporary one that goes with it.</summary>
internal sealed class DemoFolder : IDisposable
{
    private readonly string root;
    private readonly bool isTemporary;

    /// <exception cref="BadInputException">The folder holds data already, which the demo's would mix with.</exception>
    public DemoFolder(string? path)
    {
        isTemporary = path is null;
        root = path ?? Directory.CreateTempSubdirectory("groundhum-demo-").FullName;
        if (HasSamples(Gateway) || HasSamples(Nodes))
        {
            throw new BadInputException(
                $"{root} already holds recordings; give --data a new folder, or browse these with "
                + $"'groundhum gateway --data {Gateway}'");
        }
    }

    public string Gateway => Path.Combine(root, "gateway");

    public string Nodes => Path.Combine(root, "nodes");

    public void Dispose()
    {
        if (isTemporary)
        {
            Directory.Delete(root, recursive: true);
        }
    }

    private static bool HasSamples(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.D.*", SearchOption.AllDirectories).Any();
}
