using System.Device.Spi;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>An ADS1256 at 7.68 MHz (datasheet SBAS288K), with sensors on the pairs AIN0 − AIN1 and so on.</summary>
public sealed class Ads1256Chip : EmulatedChip, ISpiChip
{
    private const double Tick = 1 / 7.68e6;

    // What table 13's settling times have beyond one period.
    private const double SettlingExtra = 1356 * Tick;

    // From a reset or a calibration command to the next start; a round figure, not the datasheet's table.
    private const double CalibrationSeconds = 3e-3;

    private readonly double referenceVolts;
    private readonly byte[] registers = new byte[11];
    private readonly Queue<byte> answer = new(16);
    private SincFilter filter;
    private double firstReading;
    private double period;
    private long taken;
    private int result;
    private bool isFresh;
    private int filterPair;
    private long pairSettledFrom;
    private bool isCalibrated;
    private bool isSelected;
    private bool isInReset;
    private int command;
    private int bytesLeft;
    private int address;
    private double quietUntil;
    private double lastClock;
    private string quietRule = "";

    public Ads1256Chip(VirtualTime time, FrontEnd frontEnd, Crystal crystal, double referenceVolts = 2.5)
        : base(time, frontEnd, crystal)
    {
        this.referenceVolts = referenceVolts;
        PowerOn(Now);
    }

    public SpiMode Mode => SpiMode.Mode1;

    public int FastestHz => 1_920_000;

    public void SetChipSelectPin(bool isHigh)
    {
        CatchUp();
        if (isHigh && isSelected && Now < lastClock + 8 * Tick)
        {
            throw new ChipMisuseException("CS rose within t10 of the last clock.");
        }

        isSelected = !isHigh;
        if (isHigh)
        {
            Forget();
        }
    }

    public void SetResetPin(bool isHigh)
    {
        if (CatchUp() && isHigh && isInReset)
        {
            PowerOn(Now);
            Quiet(Now + CalibrationSeconds, "the calibration after a reset");
        }

        isInReset = !isHigh;
    }

    public void Transfer(ReadOnlySpan<byte> mosi, Span<byte> miso, double byteSeconds)
    {
        for (var i = 0; i < mosi.Length && isSelected && !isInReset; i++)
        {
            if (Now + i * byteSeconds < quietUntil)
            {
                throw new ChipMisuseException($"The host clocked the chip during {quietRule}.");
            }

            lastClock = Now + (i + 1) * byteSeconds;
            Latch();
            if (answer.TryDequeue(out miso[i]))
            {
                Quiet(answer.Count == 0 ? lastClock + 4 * Tick : 0, "t11");
            }
            else if (command == 0)
            {
                Begin(mosi[i]);
            }
            else
            {
                Continue(mosi[i]);
            }
        }
    }

    protected override void PowerOn(double seconds)
    {
        ReadOnlySpan<byte> defaults = [0x30, 0x01, 0x20, 0xF0, 0xE0];
        defaults.CopyTo(registers);
        (result, isCalibrated) = (0, true);
        Forget();
        Restart(seconds, CalibrationSeconds);
    }

    protected override double NextReady(double seconds) => Clock.NextTick(seconds, firstReading, period);

    protected override double NextReadyAfterPowerOn(double powerOnSeconds, double seconds) => Clock.NextTick(
        seconds, Clock.ReadingAt(powerOnSeconds) + CalibrationSeconds + 256 * Tick + SettlingExtra, 256 * Tick);

    private void Forget()
    {
        command = 0;
        answer.Clear();
    }

    private void Quiet(double untilSeconds, string rule) => (quietUntil, quietRule) = (untilSeconds, rule);

    private void Begin(byte code)
    {
        var isHalted = double.IsInfinity(firstReading);
        switch (code)
        {
            case 0x00 or 0xFF:
                if (isHalted)
                {
                    Restart(Now, 0);
                }

                break;
            case 0xFE:
                PowerOn(lastClock);
                Quiet(lastClock + CalibrationSeconds, "the calibration after a reset");
                break;
            case var _ when isHalted:
                throw new ChipMisuseException($"SYNC must be followed by WAKEUP, not 0x{code:X2}.");
            case 0x01:
                answer.Enqueue((byte)(result >> 16));
                answer.Enqueue((byte)(result >> 8));
                answer.Enqueue((byte)result);
                isFresh = false;
                Quiet(lastClock + 50 * Tick, "t6");
                break;
            case 0xFC:
                (firstReading, isFresh) = (double.PositiveInfinity, false);
                Quiet(lastClock + 24 * Tick, "t11");
                break;
            case 0xF0:
                isCalibrated = true;
                Restart(lastClock, CalibrationSeconds);
                Quiet(lastClock + CalibrationSeconds, "a calibration");
                break;
            case (>= 0x10 and <= 0x1A) or (>= 0x50 and <= 0x5A):
                (command, address, bytesLeft) = (code & 0xF0, code & 0x0F, 0);
                break;
            default:
                throw new ChipMisuseException($"The command 0x{code:X2} is unknown or not emulated.");
        }
    }

    private void Continue(byte value)
    {
        if (bytesLeft > 0)
        {
            Store(address++, value);
            command = --bytesLeft == 0 ? 0 : command;
            Quiet(bytesLeft == 0 ? lastClock + 4 * Tick : 0, "t11");
        }
        else if (address + value >= registers.Length)
        {
            throw new ChipMisuseException("The command runs past the last register.");
        }
        else if (command == 0x50)
        {
            bytesLeft = value + 1;
        }
        else
        {
            for (var at = address; at <= address + value; at++)
            {
                answer.Enqueue((byte)(registers[at] | (at == 0 && !isFresh ? 1 : 0)));
            }

            command = 0;
            Quiet(lastClock + 50 * Tick, "t6");
        }
    }

    private void Store(int at, byte value)
    {
        value = at == 0 ? (byte)(0x30 | value & 0x0E) : value;
        if (at > 3 || (at == 0 && (value & 0x0C) != 0) || (at == 1 && (value > 0x67 || value % 0x22 != 1)))
        {
            throw new ChipMisuseException($"Setting register {at} to 0x{value:X2} is not emulated.");
        }

        isCalibrated &= at == 1 || registers[at] == value;
        registers[at] = value;
        if (at == 1)
        {
            // Without a restart, the conversion under way and the next mix two pairs.
            pairSettledFrom = taken + 3;
        }
        else if (at == 3)
        {
            Restart(Now, 0);
        }
    }

    private void Restart(double seconds, double waitSeconds)
    {
        var averages = registers[3] switch
        {
            0xF0 => 1,
            0xE0 => 2,
            0xD0 => 4,
            0xC0 => 8,
            0xB0 => 15,
            0xA1 => 30,
            0x92 => 60,
            var code => throw new ChipMisuseException($"The data rate 0x{code:X2} is unknown or not emulated."),
        };
        period = averages * 256 * Tick;
        filter = default(SincFilter).Then(64, 4 * Tick, 5).Then(averages, 256 * Tick);
        firstReading = Clock.ReadingAt(seconds) + waitSeconds + period + SettlingExtra;
        (taken, pairSettledFrom, filterPair, isFresh) = (-1, 0, registers[1] >> 5, false);
    }

    // Each conversion overwrites the one result register, read or not.
    private void Latch()
    {
        var last = Clock.LastTick(Now, firstReading, period);
        if (last <= taken)
        {
            return;
        }

        // Where the filter lies within the settling time is not documented; here it is in the middle.
        var centre = firstReading + last * period - (period + SettlingExtra) / 2;
        var pairs = FrontEnd.Filter(Clock.SecondsAt(centre), filter);
        var selected = pairs[registers[1] >> 5];
        var volts = last < pairSettledFrom ? (pairs[filterPair] + selected) / 2 : selected;
        var gain = Math.Min(64, 1 << (registers[2] & 7)) * (isCalibrated ? 1 : 0.97);
        (result, taken, isFresh) = (FrontEnd.Quantize(volts * gain / (2 * referenceVolts) * 0x7FFFFF, 24), last, true);
    }
}
