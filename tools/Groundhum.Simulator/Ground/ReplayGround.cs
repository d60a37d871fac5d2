using System.Numerics.Tensors;
using Groundhum.Formats;
using Groundhum.Formats.Tables;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Ground;

/// <summary>
/// Recordings played as the sensors' output, with their codes, rates and times. Whole counts are played as they
/// are. Other values get one gain for the whole array, the power of two that best fills 30 bits; NaNs become gaps.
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
            Directory.GetFiles(folder, "stations.csv", anyCase).FirstOrDefault() ?? Path.Combine(folder, "stations.csv"));
        var recordings = Recordings.Open(folder);
        channels = recordings.Channels(span);
        var start = channels.Min(channel => channel.Spans[0].Start);
        if (minutes is { } limit)
        {
            channels = recordings.Channels(span.Intersect(new UtcSpan(start, start.AddSeconds(60 * limit))));
        }

        Span = new UtcSpan(start, channels.Max(channel => channel.Spans[^1].End));
        Channels = [.. channels.Select(channel => channel.Id.WithNetwork())];
        (gain, var notFinite) = Survey(channels);
        Warnings = [.. recordings.Warnings, .. notFinite];
    }

    public ArrayLayout Layout { get; }

    public IReadOnlyList<ChannelId> Channels { get; }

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
            foreach (var trace in InCounts(traces.Current))
            {
                yield return trace;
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

    private static (double Gain, List<DataWarning> NotFinite) Survey(IReadOnlyList<Channel> channels)
    {
        var (peak, isWhole, warnings) = (0.0, true, new List<DataWarning>());
        foreach (var channel in channels)
        {
            var notFinite = 0L;
            foreach (var trace in Traces(channel))
            {
                var finite = Array.FindAll(trace.Samples, double.IsFinite);
                notFinite += trace.Count - finite.Length;
                isWhole &= Array.TrueForAll(finite, value => value == (int)value);
                peak = finite.Length == 0 ? peak : Math.Max(peak, Math.Abs(TensorPrimitives.MaxMagnitude<double>(finite)));
            }

            if (notFinite > 0)
            {
                var message = $"{channel.Id} holds {notFinite} NaN or infinite samples; they are played as gaps";
                warnings.Add(new DataWarning(WarningCode.DamagedRecord, channel.Id.Station, message));
            }
        }

        return (isWhole ? 1 : double.Exp2(29 - Math.Ceiling(Math.Log2(peak))), warnings);
    }

    private IEnumerable<Trace> InCounts(Trace trace)
    {
        for (var first = 0; first < trace.Count; first++)
        {
            double[] counts = [.. trace.Samples.Skip(first).TakeWhile(double.IsFinite).Select(value => Math.Round(value * gain))];
            if (counts.Length > 0)
            {
                yield return new Trace(
                    trace.Id.WithNetwork(), trace.Start.AddSeconds(first / trace.SampleRateHz), trace.SampleRateHz, counts);
            }

            first += counts.Length;
        }
    }
}
