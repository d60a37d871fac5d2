using Groundhum.Formats.Sds;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>What is safely on the disk.</summary>
/// <param name="Files">For each file written since the node started, the bytes that were added.</param>
internal sealed record Committed(
    long Samples,
    UtcTime? LastSample,
    IReadOnlyDictionary<SdsFile, (long From, long To)> Files,
    IReadOnlyList<SensorEpoch> Sensors);

/// <summary>Writes blocks to the node's archive, and tells the rest of the node how far it may read.</summary>
public sealed class Recorder(string archiveFolder) : IDisposable
{
    private readonly Lock gate = new();
    private readonly SdsWriter writer = new(archiveFolder);
    private readonly List<SensorEpoch> sensors = [];
    private long samples;
    private UtcTime? lastSample;
    private volatile Committed committed = new(0, null, new Dictionary<SdsFile, (long, long)>(), []);

    internal Committed Committed => committed;

    internal string ArchiveFolder => archiveFolder;

    /// <summary>Notes the sensors of the samples that follow.</summary>
    public void Describe(SensorEpoch epoch)
    {
        lock (gate)
        {
            SensorLog.Write(SensorLog.Beside(archiveFolder), epoch);
            sensors.Add(epoch);
        }
    }

    public void Write(SampleBlock block)
    {
        lock (gate)
        {
            writer.Write(block.Id, block.Start, block.SampleRateHz, block.Counts, block.Quality);
            samples += block.Counts.Length;
            var last = block.Start.AddSeconds((block.Counts.Length - 1) / block.SampleRateHz);
            lastSample = UtcTime.Max(last, lastSample ?? last);
        }
    }

    public void Commit()
    {
        lock (gate)
        {
            writer.Commit();
            committed = new Committed(samples, lastSample, writer.Durable.ToDictionary(), [.. sensors]);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            writer.Dispose();
        }
    }
}
