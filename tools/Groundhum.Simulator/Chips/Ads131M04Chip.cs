using System.Device.Spi;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>
/// What a full buffer does with one more conversion. The datasheet does not say, so a driver must not care.
/// </summary>
public enum Overrun
{
    DropsOldest,
    DropsNewest,
    StartsAfresh,
}

/// <summary>
/// An ADS131M04, after the datasheet of its eight-channel sibling (SBAS950), whose sections are named.
/// </summary>
public sealed class Ads131M04Chip : EmulatedChip, ISpiChip
{
    private const int ModeAt = 2;
    private const int ClockAt = 3;
    private const int GainAt = 4;

    // Modulator cycles: the wait after a reset, and what is taken to pass between the filter and data-ready (8.4.2).
    private const int StartCycles = 256;
    private const int OutputCycles = 44;

    // The CRC of two bytes; the second half is for the first of them.
    private static readonly ushort[] CrcTable = MakeCrcTable();

    private readonly double cycleSeconds;
    private readonly int[] registers = new int[64];
    private readonly byte[] data = new byte[12];
    private SincFilter filter;
    private double firstReading;
    private double period;
    private long made;
    private long settledFrom;
    private (long Oldest, long Newest, int Count) buffer;
    private double blockedUntil;
    private double falseEdgeAt;
    private double deafUntil;
    private double? resetLowSince;
    private int? response;
    private int statusFlags;
    private bool isLocked;

    public Ads131M04Chip(VirtualTime time, FrontEnd frontEnd, Crystal crystal, double clockHz = 8_192_000)
        : base(time, frontEnd, crystal)
    {
        cycleSeconds = 2 / clockHz;
        PowerOn(Now);
    }

    public SpiMode Mode => SpiMode.Mode1;

    public int FastestHz => 25_000_000;

    public Overrun Overrun { get; set; }

    /// <summary>Changes a register behind the host's back.</summary>
    public void Upset(int address, int value)
    {
        CatchUp();
        Store(address, value);
    }

    public void SetResetPin(bool isHigh)
    {
        if (CatchUp() && isHigh && resetLowSince is { } since)
        {
            if (Now - since >= 1024 * cycleSeconds)
            {
                Reset();
            }
            else
            {
                RestartFilter(Now, 0);
            }
        }

        resetLowSince = isHigh ? null : resetLowSince ?? Now;
    }

    public void Transfer(ReadOnlySpan<byte> mosi, Span<byte> miso, double byteSeconds)
    {
        if (mosi.Length != 18)
        {
            throw new ChipMisuseException($"A frame is six words of three bytes, not {mosi.Length} bytes.");
        }

        if (Now < deafUntil || resetLowSince is not null)
        {
            throw new ChipMisuseException("The chip is in reset, or within 5 µs of it.");
        }

        Fill();
        var first = response ?? TakeStatus();
        if (buffer.Count > 0)
        {
            Convert(buffer.Oldest);
            buffer = (buffer.Newest, buffer.Newest, buffer.Count - 1);
        }

        (miso[0], miso[1]) = ((byte)(first >> 8), (byte)first);
        data.CopyTo(miso[3..]);
        var crc = Crc(miso[..15]);
        (miso[15], miso[16]) = ((byte)(crc >> 8), (byte)crc);

        // A conversion that ends during a frame gets no edge (8.5.1.5).
        blockedUntil = Now + 18 * byteSeconds;

        // Data-ready pulses once more when a frame leaves a sample in the buffer (8.5.1.9.1).
        falseEdgeAt = buffer.Count > 0 ? blockedUntil : 0;
        Execute(mosi);
    }

    protected override void PowerOn(double seconds)
    {
        Array.Clear(registers);
        Array.Clear(data);
        (registers[0], registers[ModeAt], registers[ClockAt], registers[6]) = (0x2403, 0x0510, 0x0F0E, 0x0600);
        (response, statusFlags, isLocked) = (0xFF24, 0, false);
        RestartFilter(seconds, StartCycles);
    }

    protected override double NextReady(double seconds) =>
        seconds < falseEdgeAt ? falseEdgeAt : Clock.NextTick(Math.Max(seconds, blockedUntil), firstReading, period);

    protected override double NextReadyAfterPowerOn(double powerOnSeconds, double seconds) => Clock.NextTick(
        seconds,
        Clock.ReadingAt(powerOnSeconds) + (StartCycles + OutputCycles + 1024) * cycleSeconds,
        1024 * cycleSeconds);

    private static int Word(ReadOnlySpan<byte> frame, int place) => frame[3 * place] << 8 | frame[3 * place + 1];

    private static ushort[] MakeCrcTable()
    {
        var table = new ushort[512];
        for (var entry = 0; entry < table.Length; entry++)
        {
            // The remainder of the byte's polynomial, moved up by 16 or 24 places, by long division.
            var rest = (uint)(entry % 256) << (entry < 256 ? 16 : 24);
            for (var place = 31; place >= 16; place--)
            {
                rest ^= (rest >> place & 1) * (0x11021u << place - 16);
            }

            table[entry] = (ushort)rest;
        }

        return table;
    }

    private static int Crc(ReadOnlySpan<byte> bytes)
    {
        var (crc, table, at) = (0xFFFF, CrcTable, 0);
        for (; at + 1 < bytes.Length; at += 2)
        {
            crc = table[256 + (crc >> 8 ^ bytes[at])] ^ table[crc & 0xFF ^ bytes[at + 1]];
        }

        return at < bytes.Length ? crc << 8 & 0xFFFF ^ table[crc >> 8 ^ bytes[at]] : crc;
    }

    private int TakeStatus()
    {
        var status = (isLocked ? 0x8000 : 0) | statusFlags | registers[ModeAt] & 0x0F00
            | (buffer.Count > 0 ? registers[ClockAt] >> 8 & 0xF : 0);
        statusFlags = 0;
        return status;
    }

    private void Execute(ReadOnlySpan<byte> frame)
    {
        var command = Word(frame, 0);
        var (isWrite, address) = (command >> 13 == 0b011, command >> 7 & 0x3F);
        var words = isWrite ? 2 : 1;
        var isGarbled = (registers[ModeAt] & 0x1000) != 0 && Crc(frame[..(3 * words)]) != Word(frame, words);
        statusFlags |= isGarbled ? 0x1000 : 0;
        response = null;

        // Only a write is carried out in spite of its CRC (8.3.12).
        if (command == 0 || (isGarbled && !isWrite))
        {
            return;
        }

        if (command is 0x0555 or 0x0655)
        {
            (isLocked, response) = (command == 0x0555, command);
        }
        else if ((command & 0xE07F) == 0xA000)
        {
            response = address == 1 ? TakeStatus() : registers[address];
        }
        else if (command != 0x0011 && (command & 0xE07F) != 0x6000)
        {
            throw new ChipMisuseException($"The command 0x{command:X4} is unknown or not emulated.");
        }
        else if (!isLocked && isWrite)
        {
            Store(address, Word(frame, 1));
            response = isGarbled ? null : 0x4000 | address << 7;
        }
        else if (!isLocked)
        {
            Reset();
            deafUntil = blockedUntil + 5e-6;
        }
    }

    private void Store(int address, int value)
    {
        if (address is not (ModeAt or ClockAt or GainAt) || (address == ModeAt && (value & 0x0B0D) != 0x0100))
        {
            throw new ChipMisuseException($"Setting register {address} to 0x{value:X4} is not emulated.");
        }

        var changed = registers[address] ^ value;
        registers[address] = value;
        statusFlags |= changed != 0 ? registers[ModeAt] & 0x2000 : 0;
        if (address == ClockAt && changed != 0)
        {
            RestartFilter(Now, 0);
        }
        else if (address == GainAt && changed != 0)
        {
            settledFrom = made + 3;
        }
    }

    private void Reset()
    {
        PowerOn(Now);
        deafUntil = Now + 5e-6;
    }

    private void RestartFilter(double seconds, int waitCycles)
    {
        var ratio = 128 << (registers[ClockAt] >> 2 & 7);
        var sincRatio = Math.Min(ratio, 1024);
        filter = default(SincFilter).Then(sincRatio, cycleSeconds, 3).Then(ratio / sincRatio, sincRatio * cycleSeconds);
        period = ratio * cycleSeconds;
        firstReading = Clock.ReadingAt(seconds) + (waitCycles + OutputCycles) * cycleSeconds + period;
        (made, settledFrom, buffer) = (0, 2, default);
    }

    private void Fill()
    {
        for (var last = Clock.LastTick(Now, firstReading, period); made <= last; made++)
        {
            buffer = (buffer.Count, Overrun) switch
            {
                (0, _) or (2, Overrun.StartsAfresh) => (made, made, 1),
                (1, _) => (buffer.Oldest, made, 2),
                (_, Overrun.DropsOldest) => (buffer.Newest, made, 2),
                _ => buffer,
            };
        }
    }

    private void Convert(long number)
    {
        var centre = firstReading + number * period - OutputCycles * cycleSeconds - filter.DelaySeconds;
        var volts = FrontEnd.Filter(Clock.SecondsAt(centre), filter);

        // The chip does not hold back what its filter gives before it has settled (8.3.7.1.2).
        var countsPerVolt = (number < settledFrom ? 0.5 : 1) * (0x800000 / 1.2);
        for (var channel = 0; channel < 4; channel++)
        {
            var gain = (registers[ClockAt] >> 8 + channel & 1) << (registers[GainAt] >> 4 * channel & 7);
            var counts = FrontEnd.Quantize(volts[channel] * gain * countsPerVolt, 24);
            data[3 * channel] = (byte)(counts >> 16);
            data[3 * channel + 1] = (byte)(counts >> 8);
            data[3 * channel + 2] = (byte)counts;
        }
    }
}
