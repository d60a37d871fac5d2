using Groundhum.Node.Hardware;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Board;

/// <summary>
/// The true time of one emulated board, which passes only when the node waits or uses a bus, and the board's own
/// clock. Emulators work out their state from <see cref="Seconds"/> when they are spoken to. One thread uses it.
/// </summary>
/// <param name="origin">The true UTC at second 0.</param>
public sealed class VirtualTime(UtcTime origin, Crystal crystal) : IBoardClock
{
    // The board has been up for a while when the node starts.
    private const double UptimeSeconds = 25;

    public UtcTime Origin => origin;

    /// <summary>True seconds since the origin.</summary>
    public double Seconds { get; private set; }

    public MonotonicTime Now => ToMonotonic(Seconds);

    public MonotonicTime ToMonotonic(double seconds) => new((long)((UptimeSeconds + crystal.Reading(seconds)) * 1e9));

    public void Wait(double seconds) => Seconds += seconds;

    public void AdvanceTo(double seconds) => Seconds = Math.Max(Seconds, seconds);
}
