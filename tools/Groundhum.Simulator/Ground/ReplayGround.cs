using System.Numerics.Tensors;
using Groundhum.Formats;
using Groundhum.Formats.Tables;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Ground;

/// <summary>
/// Recordings played as the sensors' output, with their codes, rates and times. Whole counts are played as they
/// are. Other values get one gain for the whole array, the power of two that best fills half of 24 bits; NaNs become
/// gaps.
/// </summary>
public sealed class ReplayGround : IGround
{
    private const int TraceSamples = 8192;

    private readonly IReadOnlyList<Channel> channels;
    private readonly double gain;

    /// <param name="folder">Holds the recordings and stations.csv.</param>
    /// <param name="minutes">How much to play from the first sample in the span; by default all.</param>
    /// <exception cref="BadInputException">The folder lacks either.</exception>
    public ReplayGround(string folder, UtcSpan span, double? minutes = null)
    {
        if (!Directory.Exists(folder))
        {
            throw new BadInputException($"{folder}: there is no such folder");
        }

        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        Layout = StationTable.Read(
            Directory.GetFiles(folder, "stations.csv", anyCase).FirstOrDefault() ?? Path.Combine(folder, "stations.csv")
        );
        var recordings = Recordings.Open(folder);
        channels = recordings.Channels(span);
        var start = channels.Min(channel => channel.Spans[0].Start);
        if (minutes is { } limit)
        {
            channels = recordings.Channels(span.Intersect(new UtcSpan(start, start.AddSeconds(60 * limit))));
        }

        Span = new UtcSpan(start, channels.Max(channel => channel.Spans[^1].End));
        var found = channels.Select(Survey).ToList();
        gain = found.TrueForAll(one => one.IsWhole)
            ? 1
            : double.Exp2(22 - Math.Ceiling(Math.Log2(found.Max(one => one.Channel.Peak))));
        Channels =
        [
            .. found
                .Select(one => one.Channel with { Peak = one.Channel.Peak * gain })
                .Where(one => one.Spans.Count > 0),
        ];
        Warnings =
        [
            .. recordings.Warnings,
            .. found
                .Where(one => one.NotFinite > 0)
                .Select(one => new DataWarning(
                    WarningCode.DamagedRecord,
                    one.Channel.Id.Station,
                    $"{one.Channel.Id} holds {one.NotFinite} NaN or infinite samples; they are played as gaps")),
        ];
    }

    public ArrayLayout Layout { get; }

    public IReadOnlyList<GroundChannel> Channels { get; }

    public Response? Sensor => null;

    public UtcSpan Span { get; }

    public IReadOnlyList<DataWarning> Warnings { get; }

    public IEnumerable<Trace> Play()
    {
        var queue = new PriorityQueue<IEnumerator<Trace>, UtcTime>();
        foreach (var channel in channels)
        {
            Advance(Traces(channel).GetEnumerator());
        }

        while (queue.TryDequeue(out var traces, out _))
        {
            foreach (var trace in Finite(traces.Current))
            {
                yield return trace with
                {
                    Id = trace.Id.WithNetwork(),
                    Samples = Array.ConvertAll(trace.Samples, value => Math.Round(value * gain)),
                };
            }

            Advance(traces);
        }

        void Advance(IEnumerator<Trace> traces)
        {
            if (traces.MoveNext())
            {
                queue.Enqueue(traces, traces.Current.Start);
            }
        }
    }

    private static IEnumerable<Trace> Traces(Channel channel) =>
        channel.Segments.SelectMany(segment => segment.Read(TraceSamples));

    private static (GroundChannel Channel, bool IsWhole, long NotFinite) Survey(Channel channel)
    {
        var (peak, isWhole, finite, spans) = (0.0, true, 0L, new List<UtcSpan>());
        foreach (var trace in Traces(channel).SelectMany(Finite))
        {
            finite += trace.Count;
            isWhole &= Array.TrueForAll(trace.Samples, value => value == (int)value);
            peak = Math.Max(peak, Math.Abs(TensorPrimitives.MaxMagnitude<double>(trace.Samples)));
            var end = trace.Start.AddSeconds(trace.Count / trace.SampleRateHz);
            if (spans.Count > 0 && trace.Start.SecondsSince(spans[^1].End) * trace.SampleRateHz <= 0.5)
            {
                spans[^1] = spans[^1] with { End = end };
            }
            else
            {
                spans.Add(new UtcSpan(trace.Start, end));
            }
        }

        double[] rates = [.. channel.Segments.Select(segment => segment.SampleRateHz).Distinct()];
        return (new GroundChannel(channel.Id.WithNetwork(), rates, spans, peak), isWhole, channel.SampleCount - finite);
    }

    private static IEnumerable<Trace> Finite(Trace trace)
    {
        for (var first = 0; first < trace.Count; first++)
        {
            var count = Array.FindIndex(trace.Samples, first, value => !double.IsFinite(value)) is var bad and >= 0
                ? bad - first
                : trace.Count - first;
            if (count > 0)
            {
                yield return trace with
                {
                    Start = trace.Start.AddSeconds(first / trace.SampleRateHz),
                    Samples = trace.Samples[first..(first + count)],
                };
            }

            first += count;
        }
    }
}
