using Groundhum.Formats;
using Groundhum.Formats.MiniSeed;
using Groundhum.Formats.Sds;
using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1115;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Node.Recording;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Node.Tests.Recording;

/// <summary>How late the waveform of one archive record is against true time, and what the record claims.</summary>
internal sealed record Measured(
    ChannelId Id,
    UtcTime Start,
    int Count,
    double ErrorSeconds,
    double Misfit,
    SampleQuality Quality);

/// <summary>
/// One emulated node that records a known signal, and the measuring of its archive against that signal.
/// </summary>
internal sealed class Night : IDisposable
{
    // No two are in a simple ratio, so the signal does not repeat after a second or a sample.
    private static readonly double[] TonesHz = [0.37, 3.13, 11.71, 17.29];

    private readonly Scratch scratch = new();
    private readonly DigitizerFormat format;

    public Night(
        string chip = "ADS131M04",
        int seed = 1,
        EmulatedParts? parts = null,
        UtcTime? origin = null,
        Func<int, double, double>? counts = null)
    {
        DigitizerSettings settings = chip switch
        {
            "ADS1256" => new Ads1256Settings(),
            "ADXL355" => new Adxl355Settings(),
            "ADXL355 on I2C" => new Adxl355Settings { I2cAddress = 0x1D },
            "ADS1115" => new Ads1115Settings(),
            _ => new Ads131M04Settings(),
        };
        format = settings.Format;
        Origin = origin ?? Signals.Start.AddSeconds(0.1234 * seed);
        parts ??= new EmulatedParts();
        parts = format.IsAccelerometer
            ? parts with
            {
                ChipCrystal = new Crystal(seed % 2 == 0 ? 10_000 : -10_000, 1),
            }
            : parts;
        counts ??= (channel, seconds) => Truth(channel, seconds).Value;
        Node = new EmulatedNode(
            settings,
            new AnalogSignal(3, (channel, seconds) => counts(channel, seconds) * format.UnitsPerCount),
            Origin,
            seed,
            parts);
        Plan = PlanAt(chip == "ADS1115" ? 50 : 100);
    }

    public UtcTime Origin { get; }

    public EmulatedNode Node { get; }

    public RecordingPlan Plan { get; set; }

    public string Folder => scratch["node"];

    public Protocol.InstrumentHealth? Health { get; private set; }

    public IReadOnlyList<Channel> Channels => Recordings.Open(Path.Combine(Folder, "archive")).Channels(UtcSpan.Always);

    public RecordingPlan PlanAt(double rateHz, Response? response = null) =>
        RecordingPlan.For(
            format,
            rateHz,
            [
                .. "ZNE"
                    .Select(axis => Signals.Id("A", $"EH{axis}"))
                    .Select(id => new ChannelPlan(id, false, SensorChannel.Of(id, 0, 0, response))),
            ],
            new GpsClockSettings());

    public Night Record(double seconds) => Record([Node.Capture(seconds)]);

    public Night Record(IEnumerable<Stream> captures)
    {
        using var http = new HttpClient();
        using var acquisition = new Acquisition(format, Plan, _ => captures, TimeProvider.System);
        using var node = new RecordingNode(
            new NodeSettings("A", Folder, null),
            acquisition,
            http,
            TimeProvider.System,
            NullLogger.Instance);
        acquisition.Run(node.Recorder, CancellationToken.None);
        Health = acquisition.Health;
        return this;
    }

    /// <summary>Fits each record as the true signal, shifted a little.</summary>
    /// <param name="secondsOf">The true second of a record's start, if it is not simply its time.</param>
    public List<Measured> Measure(Func<MiniSeedReader, double>? secondsOf = null)
    {
        var measured = new List<Measured>();
        foreach (
            var path in Directory.GetFiles(Path.Combine(Folder, "archive"), "*", SearchOption.AllDirectories).Order())
        {
            var reader = new MiniSeedReader(new MemoryStream(File.ReadAllBytes(path)), damage =>
                Assert.Fail(damage.Cause));
            while (reader.Read())
            {
                var start = secondsOf?.Invoke(reader) ?? reader.Start.SecondsSince(Origin);
                double cross = 0,
                    slopes = 0,
                    worst = 0;
                for (var i = 0; i < reader.Samples.Length; i++)
                {
                    var (value, slope) = Truth("ZNE".IndexOf(reader.Id.Channel[^1]), start + i / reader.SampleRateHz);
                    cross += (reader.Samples[i] - value) * slope;
                    slopes += slope * slope;
                    worst = Math.Max(worst, Math.Abs(reader.Samples[i] - value));
                }

                measured.Add(
                    new Measured(
                        reader.Id,
                        reader.Start,
                        reader.Samples.Length,
                        -cross / slopes,
                        worst / (0.2 * format.FullScaleCounts),
                        reader.Quality));
            }
        }

        return measured;
    }

    public void Dispose() => scratch.Dispose();

    private (double Value, double Slope) Truth(int channel, double seconds)
    {
        double value = 0,
            slope = 0;
        foreach (var hz in TonesHz)
        {
            var (sine, cosine) = Math.SinCos(
                Math.Tau * hz * (seconds + Origin.Nanoseconds % 100_000_000_000 / 1e9) + channel);
            (value, slope) = (value + sine, slope + Math.Tau * hz * cosine);
        }

        return (0.2 * format.FullScaleCounts * value, 0.2 * format.FullScaleCounts * slope);
    }
}
