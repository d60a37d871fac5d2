using System.Text.Json.Serialization;
using Groundhum.Formats.Sds;
using Groundhum.Node.Devices;
using Groundhum.Node.Timing;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>One input of the digitizer, and the channel that it becomes.</summary>
/// <param name="IsReversed">The sensor is wired or set the wrong way round; the archive gets the right sign.</param>
/// <param name="During">Only these times are recorded; null for all.</param>
public sealed record ChannelPlan(
    ChannelId Id,
    bool IsReversed,
    SensorChannel Sensor,
    IReadOnlyList<UtcSpan>? During = null);

/// <summary>
/// How conversions become an archive. The spool keeps a copy, so that samples left in it are finished as they were
/// begun even if the settings have changed since.
/// </summary>
/// <param name="Droop">The gain of the chip's filter at even steps from zero to half its rate.</param>
/// <param name="Gps">Null if there is no receiver to wait for.</param>
public sealed record RecordingPlan(
    string Chip,
    double InputRateHz,
    double[] Droop,
    double RateHz,
    IReadOnlyList<ChannelPlan> Channels,
    GpsClockSettings? Gps)
{
    private const int DroopSteps = 256;

    /// <summary>After this long without good time, samples go to the archive with the best there is, flagged.</summary>
    public double LongestWaitSeconds { get; init; } = 3 * 3600;

    /// <summary>Uneven conversions are interpolated, which needs more of them to a cycle.</summary>
    public static double FastestRateHz(DigitizerFormat format) => format.RateHz / (format.IsMultiplexed ? 2 : 1.25);

    /// <exception cref="BadInputException">The digitizer cannot give that rate.</exception>
    public static RecordingPlan For(
        DigitizerFormat format,
        double rateHz,
        IReadOnlyList<ChannelPlan> channels,
        GpsClockSettings? gps)
    {
        var fastest = FastestRateHz(format);
        if (rateHz > fastest)
        {
            throw new BadInputException(
                $"the {format.Chip} gives each channel {format.RateHz:0} conversions a second, enough for {fastest:0} Hz at most"
            );
        }

        var droop = Enumerable
            .Range(0, DroopSteps + 1)
            .Select(step => format.FilterGain(format.RateHz / 2 * step / DroopSteps));
        return new RecordingPlan(format.Chip, format.RateHz, [.. droop], rateHz, channels, gps);
    }

    internal double DroopAt(double cyclesPerSample)
    {
        var at = Math.Min(2 * cyclesPerSample * (Droop.Length - 1), Droop.Length - 1.001);
        return double.Lerp(Droop[(int)at], Droop[(int)at + 1], at - (int)at);
    }
}

/// <summary>What is needed to read one boot's spool.</summary>
/// <param name="WallOffset">
/// Added to a monotonic time, it gives the time to fall back on if GPS never gives one.
/// </param>
/// <param name="WhyStopped">Why the node had stopped before this spool was begun.</param>
internal sealed record SpoolHeader(int Version, RecordingPlan Plan, long WallOffset, string WhyStopped = "")
{
    public const int CurrentVersion = 1;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    IgnoreReadOnlyProperties = true,
    Converters = [typeof(UtcTimeJson)])]
[JsonSerializable(typeof(SpoolHeader))]
internal sealed partial class SpoolJson : JsonSerializerContext;
