using Groundhum.Seismology.Signal;
using MathNet.Numerics.Statistics;

namespace Groundhum.Seismology.Monitoring;

/// <summary>
/// Band amplitudes of a channel, an hour at a time, from Hann windows that overlap by half. An hour's amplitude
/// depends on that hour's samples alone. Samples whose time is doubtful are left out.
/// </summary>
public sealed class BandMeter(ChannelId id, IReadOnlyList<Band> bands)
{
    /// <summary>Ten minutes, less what the edges of a scheduled recording may lose.</summary>
    public const double FewestSeconds = 590;

    // The taper spreads a frequency over two bins each way, which is then a third of the band's lower edge.
    private const double PeriodsInWindow = 6;
    private const double ShortestWindowSeconds = 60;

    // Steady noise seldom has a window with this many times the median power; a passing lorry does.
    private const double LoudPowerRatio = 4;

    private readonly Dictionary<(int Count, double RateHz), (PaddedSpectrum, ResponseTable)> transforms = [];
    private readonly WindowTally tally = new(id);

    /// <summary>Dead and damaged windows, of all the hours measured.</summary>
    public IEnumerable<DataWarning> Warnings => tally.Warnings();

    /// <summary>The amplitudes of every hour that has enough usable samples, in order of time.</summary>
    public IEnumerable<HourLevel> Measure(Channel channel) =>
        Parts(channel, span => span.Days())
            .SelectMany(day => Parts(day, span => span.Hours()))
            .Select(hour => hour.WellTimed())
            .OfType<Channel>()
            .SelectMany(hour => bands.GroupBy(WindowSeconds).SelectMany(same => Measure(hour, [.. same], same.Key)));

    private static IEnumerable<Channel> Parts(Channel channel, Func<UtcSpan, IEnumerable<UtcSpan>> steps) =>
        channel.Spans.SelectMany(steps).Distinct().Select(channel.Within).OfType<Channel>();

    private static double WindowSeconds(Band band) =>
        Math.Clamp(Math.Round(PeriodsInWindow / band.LowHz), ShortestWindowSeconds, FewestSeconds);

    // Each bin stands for half a step on either side of its frequency.
    private static double Power(double[] density, double stepHz, Band band)
    {
        var (low, high, sum) = (band.LowHz / stepHz, band.HighHz / stepHz, 0.0);
        for (var bin = (int)(low + 0.5); bin < density.Length && bin - 0.5 < high; bin++)
        {
            sum += density[bin] * (Math.Min(high, bin + 0.5) - Math.Max(low, bin - 0.5));
        }

        return sum * stepHz;
    }

    private IEnumerable<HourLevel> Measure(Channel hour, Band[] same, double seconds)
    {
        var readings = hour.Segments.SelectMany(segment => Read(segment, same, seconds)).ToList();
        for (var at = 0; at < same.Length; at++)
        {
            var usable = readings
                .Where(reading => reading.Powers[at] > 0)
                .GroupBy(reading => reading.Unit)
                .MaxBy(unit => unit.Sum(reading => reading.Seconds))
                ?.ToList();
            var duration = Math.Round(usable?.Sum(reading => reading.Seconds) ?? 0, 3);
            if (usable is null || duration < FewestSeconds)
            {
                continue;
            }

            var limit = LoudPowerRatio * usable.Select(reading => reading.Powers[at]).Median();
            var steady = usable.FindAll(reading => reading.Powers[at] <= limit);
            var first = steady[0].Middle;
            var middle = first.AddSeconds(steady.Average(reading => reading.Middle.SecondsSince(first)));
            yield return new HourLevel(
                id.ToString(),
                same[at].LowHz,
                same[at].HighHz,
                middle.RoundTo(UtcTime.NanosecondsPerSecond),
                Math.Sqrt(steady.Average(reading => reading.Powers[at])),
                steady[0].Unit,
                duration);
        }
    }

    private IEnumerable<Reading> Read(Segment segment, Band[] same, double seconds)
    {
        var rate = segment.SampleRateHz;
        var count = (int)Math.Round(seconds * rate);
        if (segment.Count < count || Array.TrueForAll(same, band => band.HighHz > rate / 2))
        {
            yield break;
        }

        if (!transforms.TryGetValue((count, rate), out var tools))
        {
            var made = new PaddedSpectrum(count, rate, 1, 1);
            transforms[(count, rate)] = tools = (made, new ResponseTable(made.StepHz));
        }

        var (spectrum, responses) = tools;
        var (samples, density) = (new double[count], new double[spectrum.Bins]);
        var hop = (count + 1) / 2;
        var windows = (segment.Count - count) / hop + 1;
        for (var first = 0L; first + count <= segment.Count; first += hop)
        {
            segment.CopyTo(first, samples);
            if (tally.Add(segment.TimeOf(first), Conditioning.Inspect(samples)) != WindowFault.None)
            {
                continue;
            }

            spectrum.Density(samples, density);
            responses.RemoveFromPower(segment.Response, density);
            yield return new Reading(
                segment.TimeOf(first + count / 2),
                segment.Count / rate / windows,
                segment.Response is null ? HourLevel.Counts : HourLevel.GroundVelocity,
                Array.ConvertAll(same, band => band.HighHz > rate / 2 ? 0 : Power(density, spectrum.StepHz, band)));
        }
    }

    /// <param name="Seconds">The window's share of its segment.</param>
    private sealed record Reading(UtcTime Middle, double Seconds, string Unit, double[] Powers);
}
