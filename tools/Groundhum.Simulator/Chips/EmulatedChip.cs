using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>A chip with its own clock, a data-ready pin, and the faults that any chip can have.</summary>
public abstract class EmulatedChip(VirtualTime time, FrontEnd frontEnd, Crystal crystal) : IEdgeSchedule
{
    // Times without power that are still to end, in order; a reset is one of no length.
    private (double Start, double End)[] outages = [];
    private (double Start, double End, byte Level)[] stuck = [];
    private double[] corruptions = [];
    private Random? bits;

    public FrontEnd FrontEnd => frontEnd;

    internal EdgeLine? ReadyLine { get; set; }

    protected ChipClock Clock { get; } = new(crystal);

    /// <summary>The true second.</summary>
    protected double Now => time.Seconds;

    protected virtual EdgeKind ReadyEdge => EdgeKind.Falling;

    /// <summary>Schedules a fault by true time. Hangs must not overlap each other, nor absences.</summary>
    /// <param name="forSeconds">How long it lasts, if it is one that does; for ever by default.</param>
    public void Inject(ChipFault fault, double atSeconds, double forSeconds = double.PositiveInfinity)
    {
        switch (fault)
        {
            case ChipFault.Reset or ChipFault.Absent:
                var end = atSeconds + (fault == ChipFault.Reset ? 0 : forSeconds);
                outages = [.. outages.Append((atSeconds, end)).Order()];
                break;
            case ChipFault.Hang:
                Clock.Pause(atSeconds, forSeconds);
                break;
            case ChipFault.StuckZeros or ChipFault.StuckOnes:
                var level = (byte)(fault == ChipFault.StuckOnes ? 0xFF : 0);
                stuck = [.. stuck, (atSeconds, atSeconds + forSeconds, level)];
                break;
            default:
                corruptions = [.. corruptions.Append(atSeconds).Order()];
                bits ??= new Random(atSeconds.GetHashCode());
                break;
        }
    }

    public double NextEdgeAfter(double seconds, EdgeKind kind)
    {
        if (kind != ReadyEdge)
        {
            throw new ChipMisuseException($"Data is ready on the {ReadyEdge} edge, not the {kind} one.");
        }

        var next = NextReady(seconds);
        foreach (var (start, end) in outages)
        {
            if (next < start)
            {
                break;
            }

            next = double.IsInfinity(end) ? end : NextReadyAfterPowerOn(end, Math.Max(seconds, end));
        }

        return next;
    }

    /// <summary>
    /// Brings the pin and the faults up to now, before the host acts; false if the chip has no power.
    /// </summary>
    protected internal bool CatchUp()
    {
        ReadyLine?.CatchUp();
        while (outages.Length > 0 && outages[0].End <= Now)
        {
            PowerOn(outages[0].End);
            outages = outages[1..];
        }

        return outages.Length == 0 || outages[0].Start > Now;
    }

    internal void Garble(Span<byte> answer)
    {
        foreach (var (start, end, level) in stuck)
        {
            if (Now >= start && Now < end)
            {
                answer.Fill(level);
            }
        }

        if (corruptions.Length > 0 && corruptions[0] <= Now)
        {
            answer[bits!.Next(answer.Length)] ^= (byte)(1 << bits.Next(8));
            corruptions = corruptions[1..];
        }
    }

    /// <summary>Takes the state that the chip has after a reset at a true second.</summary>
    protected abstract void PowerOn(double seconds);

    /// <summary>The first data-ready edge after a true second, if nothing befalls the chip.</summary>
    protected virtual double NextReady(double seconds) => double.PositiveInfinity;

    /// <summary>The same, had the chip been reset and then left alone.</summary>
    protected virtual double NextReadyAfterPowerOn(double powerOnSeconds, double seconds) => double.PositiveInfinity;
}
