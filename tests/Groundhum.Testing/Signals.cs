using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;
using MathNet.Numerics.Distributions;

namespace Groundhum.Testing;

/// <summary>Samples for tests to start from.</summary>
public static class Signals
{
    public static UtcTime Start { get; } = UtcTime.Parse("2026-03-01T02:00:00Z");

    public static ChannelId Id(string station = "A", string channel = "HHZ") => new("XX", station, "", channel);

    public static double[] WhiteNoise(int count, double sigma, int seed) =>
        [.. Normal.Samples(new Random(seed), 0, sigma).Take(count)];

    public static int[] Counts(IEnumerable<double> samples) => [.. samples.Select(sample => (int)Math.Round(sample))];

    public static IEnumerable<Trace> Play(
        Site site,
        ArrayLayout layout,
        double minutes,
        int seed,
        double rateHz = 100
    ) => new SyntheticGround(site, layout, new UtcSpan(Start, Start.AddSeconds(60 * minutes)), seed, rateHz).Play();

    public static byte[] MiniSeed(params IEnumerable<Trace> traces)
    {
        var bytes = new MemoryStream();
        foreach (var channel in traces.GroupBy(trace => trace.Id))
        {
            var writer = new MiniSeedWriter(channel.Key, (_, record) => bytes.Write(record));
            foreach (var trace in channel)
            {
                writer.Write(trace.Start, trace.SampleRateHz, Counts(trace.Samples));
            }

            writer.Flush();
        }

        return bytes.ToArray();
    }

    public static double[] Samples(this Channel channel) =>
        [.. channel.Segments.SelectMany(segment => segment.Read(1 << 16)).SelectMany(trace => trace.Samples)];
}
