namespace Groundhum.Seismology.Signal;

/// <summary>Counts the windows of one channel by their fault, and says what was wrong with them.</summary>
internal sealed class WindowTally(ChannelId id)
{
    private readonly Dictionary<WindowFault, (int Count, UtcTime First)> faults = [];

    public int Windows { get; private set; }

    public int this[WindowFault fault] => faults.GetValueOrDefault(fault).Count;

    public WindowFault Add(UtcTime start, WindowFault fault)
    {
        Windows++;
        faults[fault] = faults.TryGetValue(fault, out var seen)
            ? (seen.Count + 1, UtcTime.Min(seen.First, start))
            : (1, start);
        return fault;
    }

    public IEnumerable<DataWarning> Warnings()
    {
        if (faults.TryGetValue(WindowFault.Flat, out var flat))
        {
            yield return Warn(WarningCode.DeadChannel, "is dead (it shows no motion)", flat);
        }

        if (faults.TryGetValue(WindowFault.NotFinite, out var notFinite))
        {
            yield return Warn(WarningCode.DamagedRecord, "holds NaN or infinite samples", notFinite);
        }
    }

    private DataWarning Warn(WarningCode code, string what, (int Count, UtcTime First) seen) => new(
        code,
        id.Station,
        $"{id} {what} in {seen.Count} of {Windows} windows, the first at {seen.First}; they are left out");
}
