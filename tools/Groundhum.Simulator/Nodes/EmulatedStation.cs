using Groundhum.Formats.Sds;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Recording;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Faults;
using Groundhum.Simulator.Ground;

namespace Groundhum.Simulator.Nodes;

/// <summary>
/// A station's ground on the inputs of an emulated reference node, a count of the one to a count of the other. The
/// node runs a little before and after, and is told to record only while the ground has samples.
/// </summary>
internal sealed class EmulatedStation
{
    // The node is switched off through a gap longer than this.
    private const double LongestIdleSeconds = 600;

    // Enough to fill the filter at the lowest rate; and for the clock to be sure of the second, however short the
    // ground.
    private const double LeadSeconds = 6;
    private const double ShortestBootSeconds = 90;

    private readonly IReadOnlyList<GroundChannel> channels;
    private readonly int seed;

    public EmulatedStation(IReadOnlyList<GroundChannel> channels, Response? sensor, int seed)
    {
        (this.channels, this.seed) = (channels, seed);
        Digitizer = new Ads131M04Settings { Inputs = [.. Enumerable.Range(0, channels.Count)] };
        var inCounts = sensor is null ? null : sensor with { Gain = sensor.Gain / Digitizer.Format.UnitsPerCount };
        var plans = channels.Select(channel => new ChannelPlan(
            channel.Id,
            IsReversed: false,
            SensorChannel.Of(
                channel.Id,
                channel.Id.Component == Component.East ? 90 : 0,
                channel.Id.Component == Component.Vertical ? -90 : 0,
                inCounts),
            channel.Spans));
        var clock = new GpsClockSettings
        {
            EarliestDate = channels.Min(channel => channel.Spans[0].Start).Date.AddDays(-1),
        };
        Plan = RecordingPlan.For(Digitizer.Format, channels[0].RatesHz[0], [.. plans], clock);
    }

    public Ads131M04Settings Digitizer { get; }

    public RecordingPlan Plan { get; }

    /// <summary>Why a reference node could not have recorded these channels; null if it could.</summary>
    public static string? Obstacle(IReadOnlyList<GroundChannel> channels)
    {
        var format = new Ads131M04Settings().Format;
        var rates = channels.SelectMany(channel => channel.RatesHz).Distinct().ToList();
        return channels.Count > 4 ? "it has more than four channels"
            : rates.Count > 1 ? "it has more than one sample rate"
            : rates[0] < 20 || rates[0] > RecordingPlan.FastestRateHz(format)
                ? $"its rate is outside 20 to {RecordingPlan.FastestRateHz(format)} Hz"
            : channels.Any(channel => channel.Peak > 0.9 * format.FullScaleCounts) ? "its counts need more than 24 bits"
            : channels.Any(channel => channel.Spans[0].Start.Date.Year is < 2000 or > 2078)
                ? "its dates are outside 2000 to 2078"
            : null;
    }

    public FieldFaults? Faults { get; init; }

    /// <summary>A stream for each boot.</summary>
    public IEnumerable<(Stream Capture, bool EndsInCut)> Captures(StationFeed feed, CancellationToken stop)
    {
        var boots = Boots();
        var origin = boots[0].Start;
        var waves = channels
            .Select(channel => new Waveform(channel.Spans, Plan.RateHz, origin, () => feed.Next(channel.Id)))
            .ToArray();
        var volts = Digitizer.Format.UnitsPerCount;
        foreach (var (number, boot) in boots.Index().TakeWhile(_ => !stop.IsCancellationRequested))
        {
            var since = boot.Start.SecondsSince(origin);
            var input = new AnalogSignal(waves.Length, (channel, seconds) =>
                volts * waves[channel].At(since + seconds));
            var parts = new EmulatedParts(Receiver: Faults?.Receiver(boot.Start));
            var node = new EmulatedNode(Digitizer, input, boot.Start, seed + 1000 * number, parts);
            yield return (node.Capture(boot.Seconds, stop), boot.End == Faults?.PowerCut?.Start);
        }
    }

    private List<UtcSpan> Boots()
    {
        var boots = new List<UtcSpan>();
        foreach (var span in channels.SelectMany(channel => channel.Spans).OrderBy(span => span.Start))
        {
            var end = UtcTime.Max(span.End.AddSeconds(LeadSeconds), span.Start.AddSeconds(ShortestBootSeconds));
            if (boots.Count > 0 && span.Start.SecondsSince(boots[^1].End) < LongestIdleSeconds)
            {
                boots[^1] = boots[^1] with { End = UtcTime.Max(boots[^1].End, end) };
            }
            else
            {
                boots.Add(new UtcSpan(span.Start.AddSeconds(-LeadSeconds), end));
            }
        }

        return Faults?.PowerCut is { } cut
            ? [.. UtcSpan.Shared(boots, [new(UtcTime.MinValue, cut.Start), new(cut.End, UtcTime.MaxValue)])]
            : boots;
    }
}
