using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>
/// What all drivers do alike: they hold conversions back until they can vouch for them, and when a chip misbehaves
/// they drop what they hold and start it again.
/// </summary>
internal abstract class RestartingDigitizer(IBoardClock clock, int channels) : IDigitizer
{
    protected const double PatienceSeconds = 0.05;

    // Enough for a driver to catch up with its chip after a stall, and still come back to its caller.
    private const int PollsPerRead = 16;
    private const int PollsToProve = 4096;

    private readonly Conversion[] held = new Conversion[256];
    private int heldCount;
    private int vouchedCount;
    private int run;
    private long lastPlace;
    private bool isRunning;
    private bool hasFailedToStart;
    private long missed;
    private long badFrames;
    private long restarts;

    public DigitizerFaults Faults => new(missed, badFrames, restarts);

    protected IBoardClock Clock => clock;

    /// <summary>What to tell people when the bus itself reports an error.</summary>
    protected abstract string BusAdvice { get; }

    public string Start()
    {
        Stop();
        run++;
        lastPlace = -1;
        try
        {
            var found = Configure();

            // Sound registers do not prove that data flows.
            vouchedCount = heldCount = 0;
            for (var polls = 0; vouchedCount == 0; polls++)
            {
                if (polls == PollsToProve)
                {
                    throw new HardwareException($"{found} gives no usable data. Look for a loose wire or a busy host.");
                }

                Poll();
            }

            isRunning = true;
            return found;
        }
        catch (IOException error)
        {
            throw new HardwareException($"{BusAdvice} ({error.Message})");
        }
    }

    public int Read(Span<Conversion> conversions)
    {
        try
        {
            if (!isRunning && vouchedCount == 0)
            {
                Restart();
            }

            for (var polls = 0; vouchedCount == 0 && polls < PollsPerRead; polls++)
            {
                Poll();
            }
        }
        catch (Exception error) when (error is HardwareException or IOException)
        {
            Stop();
        }

        var count = Math.Min(vouchedCount, conversions.Length);
        for (var i = 0; i < count; i++)
        {
            ref var conversion = ref held[i];
            var place = conversion.Channel < 0 ? conversion.Index : conversion.Index * channels + conversion.Channel;
            missed += lastPlace < 0 ? 0 : place - lastPlace - 1;
            lastPlace = place;
            conversions[i] = conversion;
        }

        heldCount -= count;
        vouchedCount -= count;
        if (heldCount > 0)
        {
            Array.Copy(held, count, held, 0, heldCount);
        }

        return count;
    }

    public abstract void Dispose();

    /// <summary>Resets, identifies and sets up the chip, and says what it is.</summary>
    protected abstract string Configure();

    /// <summary>Waits for one conversion and deals with it. It throws if the chip must be started again.</summary>
    protected abstract void Poll();

    protected void Hold(long index, int channel, MonotonicTime ready, in ChannelCounts counts) =>
        held[heldCount++] = new Conversion
        {
            Run = run,
            Index = index,
            Channel = channel,
            Ready = ready,
            Counts = counts,
        };

    protected void Vouch() => vouchedCount = heldCount;

    protected void CountBadFrame() => badFrames++;

    private void Restart()
    {
        if (hasFailedToStart)
        {
            clock.Wait(PatienceSeconds);
        }

        restarts++;
        hasFailedToStart = true;
        Start();
        hasFailedToStart = false;
    }

    private void Stop()
    {
        missed += heldCount - vouchedCount;
        heldCount = vouchedCount;
        isRunning = false;
    }
}
