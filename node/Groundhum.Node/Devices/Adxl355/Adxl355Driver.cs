using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Adxl355;

/// <summary>
/// Takes one set of three words from the FIFO for each data-ready edge. Data-ready clears by itself, so the edges go
/// on while the host is away. There is no CRC: a set is compared with the data registers whenever it is the newest,
/// and otherwise only its marks are checked. A reset leaves the chip in standby, so it cannot change the range unseen.
/// </summary>
internal sealed class Adxl355Driver(Adxl355Settings settings, IBoardClock clock, IAdxl355Bus bus, IEdgeSource edges)
    : BufferedDigitizer(clock, edges, settings.Format)
{
    public const int FifoBytes = FifoSets * SetBytes;

    private const string Chip = Adxl355Settings.Chip;
    private const int FifoSets = 32;
    private const int SetBytes = 9;
    private const byte PartId = 0xED;
    private const byte ResetCode = 0x52;
    private const int CheckEvery = 256;

    // The bit for high-speed I2C, kept as it is after a reset.
    private const int RangeBase = 0x80;

    // Its oscillator can be a percent off; another rate setting is a factor of two.
    private const double RateTolerance = 0.05;

    private readonly int[] axes = [.. settings.Inputs];
    private readonly byte filterValue = (byte)settings.RateCode;
    private readonly byte rangeValue = (byte)(RangeBase | settings.RangeCode);

    // The registers from the part's ID to the last byte of Z.
    private readonly byte[] state = new byte[Register.Fifo - Register.PartId];
    private readonly byte[] words = new byte[FifoBytes];

    protected override string BusAdvice => settings.I2cAddress is { } address
        ? Wiring.I2cAdvice(Chip, settings.I2cBus, address)
        : Wiring.SpiAdvice(Chip, settings.SpiBus, settings.ChipSelect);

    private int Entries => state[Register.FifoEntries - Register.PartId];

    public override void Dispose()
    {
        base.Dispose();
        bus.Dispose();
    }

    protected override string Configure()
    {
        Identify();
        bus.Write(Register.Reset, ResetCode);

        // How long it needs after a reset is unconfirmed; the read-back would catch too short a wait.
        Clock.Wait(10e-3);
        RequireSpeed();
        bus.Write(Register.Filter, filterValue);
        bus.Write(Register.Range, rangeValue);
        bus.Write(Register.Power, 0);
        ConfirmSettings();
        if (!TryLock())
        {
            throw new HardwareException(TryReadState() && Entries > 0
                ? $"The {Chip} converts, but no data-ready edges reach GPIO {settings.DataReadyPin}. "
                    + "Look at the DRDY wire and the data-ready pin setting."
                : $"The {Chip} answers but does not convert. Look at its supply.");
        }

        var rateHz = 1 / Grid.PeriodSeconds;
        return Math.Abs(rateHz / settings.RateHz - 1) < RateTolerance
            ? $"{Chip} (ID 0xAD1DED), ±{settings.RangeG} g, {settings.RateHz} Hz (measured {rateHz:F1})"
            : throw new HardwareException(
                $"Edges come at {rateHz:F1} Hz, not the {Chip}'s {settings.RateHz} Hz. Look at the DRDY wire.");
    }

    protected override bool TryTake(MonotonicTime ready)
    {
        var before = Grid.PositionOf(Clock.Now);
        if (!TryReadState())
        {
            return false;
        }

        var after = Grid.PositionOf(Clock.Now);
        var set = words.AsSpan(0, SetBytes);
        bus.Read(Register.Fifo, set);
        if (Grid.PositionOf(Clock.Now) > Next + FifoSets - Grid.Margin)
        {
            return false;
        }

        var newest = Next + Entries / 3 - 1;
        if (newest < Math.Max(Next, Math.Floor(before - Grid.Margin)) || newest > after + Grid.Margin)
        {
            throw OutOfStep();
        }

        if (MarksOf(set, 0) != Marks.XAxis || MarksOf(set, 1) != Marks.None || MarksOf(set, 2) != Marks.None)
        {
            CountBadFrame();
            return false;
        }

        if (after < Next + 1 - Grid.Margin && !IsSameSet(set, state.AsSpan(Register.XData - Register.PartId)))
        {
            Skip();
            return true;
        }

        var counts = default(ChannelCounts);
        for (var channel = 0; channel < axes.Length; channel++)
        {
            counts[channel] = CountsOf(set, axes[channel]);
        }

        Accept(ready, counts);
        if (Next % CheckEvery == 0)
        {
            ConfirmSettings();
        }

        return true;
    }

    protected override bool TryDrain()
    {
        if (!TryReadState())
        {
            return false;
        }

        if (Entries > 0)
        {
            bus.Read(Register.Fifo, words.AsSpan(0, 3 * Entries));
        }

        return true;
    }

    protected override bool IsEmpty() => TryReadState(Register.FifoEntries - Register.PartId + 1) && Entries == 0;

    private static Marks MarksOf(ReadOnlySpan<byte> set, int axis) =>
        (Marks)set[3 * axis + 2] & (Marks.XAxis | Marks.Empty);

    private static int CountsOf(ReadOnlySpan<byte> set, int axis) =>
        (set[3 * axis] << 24 | set[3 * axis + 1] << 16 | set[3 * axis + 2] << 8) >> 12;

    private static bool IsSameSet(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b) =>
        CountsOf(a, 0) == CountsOf(b, 0) && CountsOf(a, 1) == CountsOf(b, 1) && CountsOf(a, 2) == CountsOf(b, 2);

    // The ID comes along so that a dead bus does not pass for an empty FIFO.
    private bool TryReadState(int length = Register.Fifo - Register.PartId)
    {
        bus.Read(Register.PartId, state.AsSpan(0, length));
        if (state[0] == PartId && Entries <= 3 * FifoSets)
        {
            return true;
        }

        CountBadFrame();
        return false;
    }

    private void Identify()
    {
        Span<byte> id = stackalloc byte[3];
        bus.Read(Register.MakerId, id);
        Wiring.RequireDriven(Chip, id, settings.I2cAddress is null
            ? $"both its supplies, MISO, SCLK, and CS to CE{settings.ChipSelect}"
            : "SDA and its pull-up, and that SCLK is grounded");
        if (id is not [0xAD, 0x1D, PartId])
        {
            throw new HardwareException(
                $"The chip gives ID 0x{Convert.ToHexString(id)}, where an {Chip} gives 0xAD1DED. "
                + "Look at which chip it is, and at MOSI.");
        }
    }

    // Getting in step takes about three such reads within one period. The quickest of a few is free of stalls.
    private void RequireSpeed()
    {
        var quickest = double.MaxValue;
        for (var trial = 0; trial < 3; trial++)
        {
            var start = Clock.Now;
            TryReadState();
            quickest = Math.Min(quickest, Clock.Now.SecondsSince(start));
        }

        if (quickest * settings.RateHz > 0.35)
        {
            throw new HardwareException(
                $"The bus is too slow for the {Chip} at {settings.RateHz} Hz. "
                + "For I2C, put dtparam=i2c_arm_baudrate=400000 in config.txt; or set a lower rate.");
        }
    }

    private void ConfirmSettings()
    {
        Span<byte> found = stackalloc byte[Register.Power - Register.Filter + 1];
        for (var trial = 0; trial < 2; trial++)
        {
            bus.Read(Register.Filter, found);
            if (found[0] == filterValue && found[Register.Sync - Register.Filter] == 0
                && found[Register.Range - Register.Filter] == rangeValue && found[^1] == 0)
            {
                return;
            }

            CountBadFrame();
        }

        throw new HardwareException(
            $"The {Chip} does not keep its settings (0x{Convert.ToHexString(found)} from register 0x28). "
            + "Look at its supply and its data wires.");
    }
}
