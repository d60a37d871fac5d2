using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ads1256;

/// <summary>
/// Cycles the multiplexer as the datasheet does (figure 19): select the next pair, restart, and only then read the
/// result, which is the previous pair's. Left alone the chip converts on and overwrites its result, so each step is
/// timed. There is no CRC: each result is read twice, with the registers in between.
/// </summary>
internal sealed class Ads1256Driver(
    Ads1256Settings settings, IBoardClock clock, Ads1256Bus bus, IEdgeSource edges, IOutputPin? reset)
    : RestartingDigitizer(clock, settings.Inputs.Count)
{
    private const string Chip = Ads1256Settings.Chip;
    private const uint Id = 3;
    private const uint NotReady = (uint)Status.NotReady << 24;

    // The datasheet rounds the settling time to 10 µs.
    private const double SettlingDoubtSeconds = 5e-6;

    // An edge that is later than this is held up in the kernel, and the status register is quicker.
    private const double EdgeGraceSeconds = 60e-6;

    // What a change of pair may take; no conversion may end during one.
    private const double SwitchSeconds = 150e-6;

    // A host that is later than this leaves a hole, so that nobody interpolates across the wait.
    private const double LatestSeconds = 1.5e-3;

    // If a restart was interrupted and its edge is late as well, nothing says when the conversion ran.
    private const double VaguestSeconds = 100e-6;

    // Longer than the calibration that follows a reset or a command, at these data rates.
    private const double CalibrationSeconds = 10e-3;

    private const int MostFailures = 32;

    private readonly int[] pairs = [.. settings.Inputs.Select(pair => 2 * pair << 4 | 2 * pair + 1)];
    private readonly double settlingSeconds = settings.SettlingSeconds;
    private readonly double periodSeconds = 1.0 / settings.DataRateHz;
    private readonly uint expected = Id << 28 | (settings.IsBuffered ? (uint)Status.Buffered << 24 : 0)
        | (uint)(settings.GainCode << 8 | settings.DataRateCode);

    private long place;
    private int missedEdges;
    private int failures;
    private double narrowestWindow = double.MaxValue;

    // The first conversion after the last restart ends between these.
    private MonotonicTime earliest;
    private MonotonicTime latest;

    protected override string BusAdvice => Wiring.SpiAdvice(Chip, settings.SpiBus, settings.ChipSelect);

    public override void Dispose()
    {
        bus.Dispose();
        edges.Dispose();
        reset?.Dispose();
    }

    protected override string Configure()
    {
        Reset();
        Identify();
        bus.Write(Register.Status, settings.IsBuffered ? (int)Status.Buffered : 0);
        bus.Write(Register.Multiplexer, pairs[0]);
        bus.Write(Register.Control, settings.GainCode);
        bus.Write(Register.DataRate, settings.DataRateCode);
        bus.Send(Command.SelfCalibrate);
        Clock.Wait(CalibrationSeconds);
        var isConverting = (ConfirmRegisters(0) & NotReady) == 0;
        var now = Clock.Now;
        for (var edge = default(Edge); edge.Time <= now;)
        {
            if (!edges.TryRead(PatienceSeconds, out edge))
            {
                throw isConverting ? NoEdges() : NotConverting();
            }
        }

        (place, missedEdges, failures) = (0, 0, 0);
        Begin(0);
        return $"{Chip} (ID {Id}), gain {settings.Gain}, {settings.DataRateHz} Hz shared by {pairs.Length} channels";
    }

    protected override void Poll()
    {
        var (channel, next) = ((int)(place % pairs.Length), (int)((place + 1) % pairs.Length));
        var index = place++ / pairs.Length;
        var first = earliest;
        var ready = AwaitResult();

        // A late host finds a later conversion of the same pair, which is as good if it is sure which.
        var late = Clock.Now.SecondsSince(ready);
        var extra = Math.Floor((late + SwitchSeconds) / periodSeconds);
        Clock.Wait(Math.Max(0, extra * periodSeconds + (extra > 0 ? SettlingDoubtSeconds : 0) - late));
        var isSure = Begin(next).SecondsSince(first) < (extra + 1) * periodSeconds && late < LatestSeconds
            && ready.SecondsSince(first) < narrowestWindow + VaguestSeconds;

        var counts = default(ChannelCounts);
        counts[0] = bus.ReadData();
        ConfirmRegisters(next);
        var again = bus.ReadData();
        if (again != counts[0] && Clock.Now < earliest)
        {
            CountBadFrame();
            var third = bus.ReadData();
            isSure &= third == counts[0] || third == again;
            counts[0] = third;
            ConfirmRegisters(next);
        }

        if (isSure && Clock.Now < earliest)
        {
            failures = 0;
            Hold(index, channel, ready.AddSeconds(extra * periodSeconds), counts);
            Vouch();
        }
        else if (++failures > MostFailures)
        {
            throw new HardwareException($"The host cannot keep up with the {Chip}. Set a lower data rate.");
        }
    }

    private static HardwareException NotConverting() =>
        new($"The {Chip} answers but does not convert. Look at its 7.68 MHz crystal, and that SYNC/PDWN is high.");

    private HardwareException NoEdges() =>
        new($"The {Chip} converts, but no data-ready edges reach GPIO {settings.DataReadyPin} when they are due. "
            + "Look at the DRDY wire and the data-ready pin setting.");

    /// <returns>A time after the conversions of the former pair stopped.</returns>
    private MonotonicTime Begin(int channel)
    {
        bus.Select();
        bus.Write(Register.Multiplexer, pairs[channel]);
        bus.Send(Command.Synchronise);
        earliest = Clock.Now.AddSeconds(settlingSeconds - SettlingDoubtSeconds);
        bus.Send(Command.WakeUp);
        var now = Clock.Now;
        latest = now.AddSeconds(settlingSeconds + SettlingDoubtSeconds);
        narrowestWindow = Math.Min(narrowestWindow, latest.SecondsSince(earliest));
        return now;
    }

    /// <returns>When the first conversion since the restart ended.</returns>
    private MonotonicTime AwaitResult()
    {
        while (edges.TryRead(Math.Max(0, latest.SecondsSince(Clock.Now) + EdgeGraceSeconds), out var edge))
        {
            if (edge.Time >= earliest && edge.Time.SecondsSince(latest) < EdgeGraceSeconds)
            {
                // The stamp could be a former edge's, held up; by the latest time the result is there either way.
                Clock.Wait(Math.Max(0, latest.SecondsSince(Clock.Now)));
                missedEdges = 0;
                return edge.Time < latest ? edge.Time : latest;
            }
        }

        if ((bus.ReadRegisters() & NotReady) != 0)
        {
            // A late read may have taken this result already. The wait makes a hole of it, and tells that from a hang.
            Clock.Wait(LatestSeconds);
            if ((bus.ReadRegisters() & NotReady) != 0)
            {
                throw NotConverting();
            }
        }

        return ++missedEdges > MostFailures ? throw NoEdges() : latest;
    }

    private uint ConfirmRegisters(int channel)
    {
        var wanted = expected | (uint)pairs[channel] << 16;
        var found = bus.ReadRegisters();
        if ((found & ~NotReady) != wanted)
        {
            CountBadFrame();
            found = bus.ReadRegisters();
        }

        return (found & ~NotReady) == wanted
            ? found
            : throw new HardwareException(
                $"The {Chip}'s registers read 0x{found:X8}, not 0x{wanted:X8}. Look at DIN to MOSI and at its supply.");
    }

    private void Reset()
    {
        if (reset is not null)
        {
            reset.Write(isHigh: false);
            Clock.Wait(10e-6);
            reset.Write(isHigh: true);
            Clock.Wait(CalibrationSeconds);
        }

        bus.Select();
        bus.Send(Command.Reset);
        Clock.Wait(CalibrationSeconds);
    }

    private void Identify()
    {
        var found = bus.ReadRegisters();
        Wiring.RequireDriven(
            Chip,
            BitConverter.GetBytes(found),
            $"its supply and crystal, DOUT to MISO, SCLK, CS to GPIO {settings.ChipSelectPin}, and that RESET is high");
        if (found >> 28 != Id)
        {
            throw new HardwareException(
                $"The chip gives ID {found >> 28}, where an {Chip} gives {Id}. Look at which chip it is, and at DIN.");
        }
    }
}
