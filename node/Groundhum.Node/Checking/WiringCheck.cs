using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Bme280;
using Groundhum.Node.Devices.Ina219;
using Groundhum.Node.Hardware;
using Groundhum.Node.Recording;
using Groundhum.Node.Timing;
using MathNet.Numerics.Statistics;

namespace Groundhum.Node.Checking;

/// <summary>Tries each part of a node on its own, through the drivers that record.</summary>
public static class WiringCheck
{
    private const double ListenSeconds = 3;

    // Long enough for a receiver that has a fix to have its pulses named; one that has none shows that sooner.
    private const double LongestGpsSeconds = 60;
    private const double ShortestGpsSeconds = 12;

    // Beyond what any of these chips' clocks may be off by.
    private const double RateTolerance = 0.03;

    public static IEnumerable<Finding> Digitizer(
        IBoard board,
        DigitizerSettings settings,
        IReadOnlyList<ChannelPlan> channels
    ) => Finding.OrFault("digitizer", () => ProbeDigitizer(board, settings, channels));

    public static IEnumerable<Finding> Gps(IBoard board, GpsWiring wiring, GpsClockSettings settings) =>
        Finding.OrFault("gps", () => ProbeGps(board, wiring, settings));

    public static IEnumerable<Finding> Battery(IBoard board, BatteryMonitorSettings settings) =>
        Finding.OrFault("battery", () =>
        {
            using var monitor = settings.Open(board);
            var found = monitor.Start();
            return
            [
                Reading(
                    "battery",
                    found,
                    () => monitor.Read() is { } power ? $"{power.Volts:0.00} V, {power.Amperes:0.000} A" : null,
                    board),
            ];
        });

    public static IEnumerable<Finding> Barometer(IBoard board, BarometerSettings settings) =>
        Finding.OrFault("barometer", () =>
        {
            using var barometer = settings.Open(board);
            var found = barometer.Start();
            return
            [
                Reading(
                    "barometer",
                    found,
                    () => barometer.Read() is { } air ? $"{air.Pascals / 100:0.0} hPa, {air.Celsius:0.0} °C" : null,
                    board),
            ];
        });

    private static Finding Reading(string part, string found, Func<string?> read, IBoard board)
    {
        board.Clock.Wait(0.5);
        return read() is { } value
            ? new Finding(part, Verdict.Ok, $"{found}: {value}")
            : new Finding(part, Verdict.Fault, $"{found}, but it gives no reading. Look at its supply, SDA and SCL.");
    }

    private static IEnumerable<Finding> ProbeDigitizer(
        IBoard board,
        DigitizerSettings settings,
        IReadOnlyList<ChannelPlan> channels)
    {
        var format = settings.Format;
        using var digitizer = settings.Open(board);
        var found = digitizer.Start();
        var values = channels.Select(_ => new List<double>()).ToArray();
        var conversions = new Conversion[256];
        var began = board.Clock.Now;
        while (board.Clock.Now.SecondsSince(began) < ListenSeconds)
        {
            foreach (var conversion in conversions[..digitizer.Read(conversions)])
            {
                var counts = conversion.Counts;
                foreach (
                    var channel in Enumerable
                        .Range(0, values.Length)
                        .Where(at => !format.IsMultiplexed || at == conversion.Channel))
                {
                    values[channel].Add(counts[format.IsMultiplexed ? 0 : channel]);
                }
            }
        }

        // Without real-time priority this process may miss a few, which says nothing of the wiring.
        var faults = digitizer.Faults;
        var rate = (values[0].Count + (format.IsMultiplexed ? 0 : faults.Missed)) / board.Clock.Now.SecondsSince(began);
        var (verdict, advice) =
            faults.BadFrames > 0 || faults.Restarts > 0
                ? (
                    Verdict.Fault,
                    $", with {faults.BadFrames} bad frame(s) and {faults.Restarts} restart(s). Look at its supply and ground, shorten the wires, or lower adc.spi_hz."
                )
            : format.IsMultiplexed && rate < 0.8 * format.RateHz
                ? (
                    Verdict.Note,
                    $", not {format.RateHz:0}. The bus or the board is slow, which spoils high frequencies; I2C should run at 400 kHz."
                )
            : !format.IsMultiplexed && Math.Abs(rate / format.RateHz - 1) > RateTolerance
                ? (Verdict.Fault, $", not {format.RateHz:0}. Look at the chip's clock, and adc.clock_hz.")
            : (Verdict.Ok, "");
        yield return new Finding("digitizer", verdict, $"{found}; {rate:0} conversions a second{advice}");
        foreach (var (channel, counts) in channels.Zip(values).Where(channel => channel.Second.Count > 1))
        {
            yield return Level(channel, counts, format);
        }
    }

    private static Finding Level(ChannelPlan channel, List<double> counts, DigitizerFormat format)
    {
        var (unit, scale) = (format.IsAccelerometer ? "µm/s²" : "µV", format.UnitsPerCount * 1e6);
        var level = $"{counts.StandardDeviation() * scale:0.0#} {unit} RMS about {counts.Mean() * scale:0} {unit}";
        var (verdict, advice) =
            counts.Max(Math.Abs) >= format.FullScaleCounts
                ? (Verdict.Fault, ", and it clips. Look for an open input, or lower the gain.")
            : counts.Min() == counts.Max()
                ? (Verdict.Fault, ", with no motion at all. Look at the sensor's two wires, or raise the gain.")
            : !format.IsAccelerometer && Math.Abs(counts.Mean()) > 0.1 * format.FullScaleCounts
                ? (Verdict.Note, ". A coil gives no such offset: look for an open input or a missing bias resistor.")
            : (Verdict.Ok, "");
        return new Finding(channel.Id.Channel, verdict, level + advice);
    }

    private static IEnumerable<Finding> ProbeGps(IBoard board, GpsWiring wiring, GpsClockSettings settings)
    {
        using var receiver = board.OpenSerial(wiring.Port, wiring.Baud);
        using var pulses = wiring.OpenPulses(board);
        var clock = new GpsClock(settings);
        var bytes = new byte[4096];
        var (began, before) = (board.Clock.Now, board.Clock.Now);
        for (var poll = 0; !IsDone(clock.Status, before.SecondsSince(began)); poll++)
        {
            board.Clock.Wait(0.02);
            var now = board.Clock.Now;
            while (pulses.TryRead(0, out var edge))
            {
                clock.AddPulse(edge);
            }

            clock.AddSerial(bytes.AsSpan(0, receiver.Read(bytes)), before, board.Clock.Now);
            clock.Advance(before = now);
            receiver.Write(poll % 250 == 0 ? GpsClock.LeapCountPoll : []);
        }

        var status = clock.Status;
        var where = $"{wiring.Port} at {wiring.Baud} baud, PPS on {wiring.PulseDevice ?? $"GPIO {wiring.PulsePin}"}";
        var fix =
            $"{status.Satellites} satellites, {clock.Read(before)?.Utc.ToDateTime():yyyy-MM-dd HH:mm:ss} UTC, crystal {status.CrystalErrorPpm:+0.0;-0.0} ppm";
        yield return status.Problem switch
        {
            null => new Finding("gps", Verdict.Ok, $"{where}: {fix}"),
            GpsProblems.LeapCount => new Finding("gps", Verdict.Note, $"{where}: {fix}. {status.Problem}"),
            _ => new Finding("gps", Verdict.Fault, $"{where}: {status.Problem}"),
        };
    }

    private static bool IsDone(GpsStatus status, double seconds) =>
        status.Problem is null
        || seconds
            > (
                status.Problem is GpsProblems.NoBeat or GpsProblems.Unnamed or GpsProblems.LeapCount
                    ? LongestGpsSeconds
                    : ShortestGpsSeconds);
}
