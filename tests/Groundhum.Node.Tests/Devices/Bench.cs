using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1115;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;

namespace Groundhum.Node.Tests.Devices;

/// <summary>A driver on an emulated chip, with a sine on each channel, a third of a turn apart.</summary>
internal sealed class Bench : IAnalogInput, IDisposable
{
    private static readonly Crystal BoardCrystal = new(-20, 0.1);

    private readonly Conversion[] room = new Conversion[64];

    public Bench(DigitizerSettings settings, int seed = 1, Latency? latency = null, double i2cHz = 400_000)
    {
        Board = new EmulatedBoard(new VirtualTime(Signals.Start, BoardCrystal), seed, latency) { I2cHz = i2cHz };
        Format = settings.Format;
        ClockPpm = settings is Adxl355Settings or Ads1115Settings ? 10_000 : 50;
        Amplitude = 0.8 * Format.FullScaleCounts * Format.UnitsPerCount;
        Chip = Board.Wire(settings, this, ChipCrystal);
        Driver = settings.Open(Board);
    }

    public static string[] Names { get; } =
        ["ADS131M04", "ADS1256", "ADXL355 on SPI", "ADXL355 on I2C", "ADS1115 polled", "ADS1115 with its pin"];

    public EmulatedBoard Board { get; }

    public EmulatedChip Chip { get; }

    public IDigitizer Driver { get; }

    public DigitizerFormat Format { get; }

    public double ClockPpm { get; }

    public Crystal ChipCrystal => new(ClockPpm, 0.1);

    public double Hz { get; init; } = 17;

    public double Amplitude { get; set; }

    public static DigitizerSettings Settings(string name) => name switch
    {
        "ADS131M04" => new Ads131M04Settings(),
        "ADS1256" => new Ads1256Settings(),
        "ADXL355 on SPI" => new Adxl355Settings(),
        "ADXL355 on I2C" => new Adxl355Settings { I2cAddress = 0x1D },
        "ADS1115 polled" => new Ads1115Settings(),
        _ => new Ads1115Settings { DataReadyPin = 17 },
    };

    public static double TrueSeconds(MonotonicTime time) => BoardCrystal.SecondsAt(time.Nanoseconds / 1e9 - 25);

    public void Sample(double seconds, Span<double> values)
    {
        for (var channel = 0; channel < values.Length; channel++)
        {
            values[channel] = Amplitude * Math.Sin(Phase(seconds, channel));
        }
    }

    public double Phase(double seconds, int channel) => Math.Tau * (Hz * seconds + channel / 3.0);

    public List<Conversion> Record(double untilSeconds)
    {
        var conversions = new List<Conversion>();
        while (Board.Time.Seconds < untilSeconds)
        {
            conversions.AddRange(room.AsSpan(0, Driver.Read(room)));
        }

        return conversions;
    }

    /// <summary>
    /// Each value, as a share of the amplitude, at the true second that the driver says it stands for.
    /// </summary>
    public List<(double Seconds, int Channel, double Value)> Samples(List<Conversion> conversions)
    {
        var slowness = 1 / (1 + 1e-6 * ClockPpm);
        var delay = Format.DelaySeconds * (Format.DelayFollowsClock ? slowness : 1);
        var scale = Format.UnitsPerCount / Amplitude / Format.FilterGain(Hz * slowness);
        if (Format.IsMultiplexed)
        {
            return [.. conversions.Select(one => (TrueSeconds(one.Ready) - delay, one.Channel, one.Counts[0] * scale))];
        }

        // A free-running chip is timed by its Index alone, from the earliest stamp of the run.
        var (period, crystal) = (1 / Format.RateHz, ChipCrystal);
        var samples = new List<(double, int, double)>();
        foreach (var run in conversions.GroupBy(one => one.Run))
        {
            var offsets = run.Where(one => one.Ready != default)
                .Select(one => crystal.Reading(TrueSeconds(one.Ready)) - one.Index * period).ToList();
            var start = offsets.Min();
            Assert.InRange(offsets.Max() - start, 0, 620e-6);
            samples.AddRange(run.SelectMany(one => Enumerable.Range(0, Format.Channels)
                .Select(channel =>
                    (crystal.SecondsAt(start + one.Index * period) - delay, channel, one.Counts[channel] * scale))));
        }

        return samples;
    }

    /// <summary>
    /// Asserts order, and that no value is further off the sine than a small error in time would put it.
    /// </summary>
    public void AssertTrue(List<Conversion> conversions, string context = "")
    {
        var places = conversions.Select(one => (one.Run, one.Index, one.Channel)).ToList();
        Assert.True(places.Zip(places.Skip(1)).All(pair => pair.First.CompareTo(pair.Second) < 0), context);
        var allowedSeconds = Format.Chip switch
        {
            "ADS1115" => 250e-6,
            "ADS1256" => 110e-6,
            _ => 15e-6,
        };
        foreach (var (seconds, channel, value) in Samples(conversions))
        {
            var errorSeconds = Math.Abs(value - Math.Sin(Phase(seconds, channel))) / (Math.Tau * Hz);
            if (errorSeconds > allowedSeconds)
            {
                Assert.Fail($"{context}: channel {channel} at {seconds:F6} s is off by {errorSeconds * 1e6:F0} µs");
            }
        }
    }

    public void Dispose() => Driver.Dispose();
}
