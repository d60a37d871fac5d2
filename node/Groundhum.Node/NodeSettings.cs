using Groundhum.Formats.Sds;

namespace Groundhum.Node;

/// <param name="Station">The SEED station code, by which the gateway knows the node.</param>
/// <param name="DataFolder">Holds the archive and the database.</param>
/// <param name="Gateway">Null for a node that only records.</param>
public sealed record NodeSettings(string Station, string DataFolder, Uri? Gateway)
{
    /// <summary>How long samples may wait in memory before they are on the disk.</summary>
    public TimeSpan CommitInterval { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>How often new samples are analysed and the gateway is called.</summary>
    public TimeSpan SyncInterval { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>Recording pauses with less than this free, which is left for the system and for finishing up.</summary>
    public long ReserveBytes { get; init; } = 200_000_000;

    public Disk Disk { get; init; } = Disk.Real;

    public string ArchiveFolder => Path.Combine(DataFolder, "archive");
}
