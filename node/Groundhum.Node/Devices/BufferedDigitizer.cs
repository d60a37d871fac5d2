using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>
/// A chip that runs freely into a first-in, first-out buffer and does not number its conversions. The driver sees the
/// buffer empty at a known place on the grid and counts from there, for as long as the buffer cannot have overrun.
/// After any doubt it empties the buffer again, so it does not matter which samples a chip keeps in an overrun.
/// </summary>
internal abstract class BufferedDigitizer(IBoardClock clock, IEdgeSource edges, DigitizerFormat format)
    : RestartingDigitizer(clock, format.Channels)
{
    private const int MostFailures = 16;

    private bool isInStep;
    private int failures;

    protected ConversionGrid Grid { get; } = new(edges, clock, 1 / format.RateHz);

    /// <summary>
    /// The number of the oldest conversion in the chip's buffer, or of the next one that it will make.
    /// </summary>
    protected long Next { get; private set; }

    public override void Dispose() => edges.Dispose();

    protected bool TryLock()
    {
        (isInStep, failures) = (false, 0);
        return Grid.TryLock(PatienceSeconds);
    }

    protected sealed override void Poll()
    {
        if (!edges.TryRead(PatienceSeconds, out var edge))
        {
            throw new HardwareException($"The {format.Chip} stopped converting. Look at its supply and its clock.");
        }

        // An edge just ahead of the beat is a false one if another follows.
        if (Grid.SecondsAhead(edge.Time) is > 0 and var ahead)
        {
            var wait = ahead + Grid.Margin * Grid.PeriodSeconds - Clock.Now.SecondsSince(edge.Time);
            edge = edges.TryRead(Math.Max(0, wait), out var later) ? later : edge;
        }

        if (!Grid.TryAdvance(edge.Time))
        {
            return;
        }

        // A stamp that is half a period late may as well be another conversion's.
        var ready = Grid.IsOnTime || Grid.PositionOf(edge.Time) < Grid.Index + 0.5 ? edge.Time : default;
        while (isInStep && Next <= Grid.Index)
        {
            isInStep = TryTake(Next == Grid.Index ? ready : default);
        }

        // Edges that queued up during a stall only carry the grid forward.
        if (!isInStep && Grid.PositionOf(Clock.Now) < Grid.Index + 0.5)
        {
            GetInStep();
        }

        // A late stamp and a chip that has slipped look alike until an edge is on the beat again.
        if (Grid.IsOnTime)
        {
            Vouch();
        }
    }

    /// <summary>Reads conversion <see cref="Next"/> and accepts or skips it; false if the count is in doubt.</summary>
    protected abstract bool TryTake(MonotonicTime ready);

    /// <summary>Reads the buffer empty and checks the settings; false on a bad frame.</summary>
    protected abstract bool TryDrain();

    /// <summary>Asks the chip, in one transfer, whether its buffer is empty.</summary>
    protected abstract bool IsEmpty();

    protected void Accept(MonotonicTime ready, in ChannelCounts counts)
    {
        Hold(Next++, Conversion.AllChannels, ready, counts);
        failures = 0;
    }

    protected void Skip()
    {
        Next++;
        CountBadFrame();
        CountFailure();
    }

    protected HardwareException OutOfStep() =>
        new($"The {format.Chip}'s data does not match its data-ready edges. Look at the data-ready wire.");

    private void GetInStep()
    {
        CountFailure();
        if (!TryDrain())
        {
            return;
        }

        var early = Grid.Index + Grid.Margin - Grid.PositionOf(Clock.Now);
        Clock.Wait(Math.Max(0, early * Grid.PeriodSeconds));
        isInStep = IsEmpty() && Grid.PositionOf(Clock.Now) < Grid.Index + 1 - Grid.Margin;
        Next = Grid.Index + 1;
    }

    private void CountFailure()
    {
        if (++failures > MostFailures)
        {
            throw new HardwareException(
                $"The {format.Chip}'s frames are bad or too slow. Shorten the wires, and look at the bus's clock.");
        }
    }
}
