using System.Numerics;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Seismology.Arrays;

/// <summary>
/// Cross and auto spectra of every pair, summed over the windows that the pair shares. Windows lie on a fixed grid
/// of UTC and each is judged on its own, so the sums do not depend on the order in which data arrives, and new or
/// late data costs only its own windows.
/// </summary>
internal sealed class CrossSpectra
{
    // Weighting already tames loud windows; only bursts sharp enough to be local to one sensor are dropped.
    private const double TransientLimit = 5;

    private readonly SpacBands bands;
    private readonly Rejection reject;
    private readonly long hop;
    private readonly Dictionary<double, (HarmonicSpectrum Spectrum, int Bands)> transforms = [];
    private readonly Dictionary<(int, int), PairSums> pairs = [];
    private readonly Dictionary<int, Progress> progress = [];
    private readonly IndexSet paired = new();
    private readonly ResponseTable responses;

    // From each band's power to the next one's: unlike the powers, these can be averaged over gains and rates.
    private readonly (double Sum, int Count)[] logSteps;

    /// <param name="removesResponses">Every sensor is known and they differ, so their phases are put right.</param>
    public CrossSpectra(double windowSeconds, Rejection reject, bool removesResponses)
    {
        RemovesResponses = removesResponses;
        responses = new ResponseTable(1 / windowSeconds);
        WindowSeconds = windowSeconds;
        this.reject = reject;
        bands = new SpacBands(windowSeconds);
        logSteps = new (double, int)[bands.FrequenciesHz.Length];
        hop = (long)Math.Round(windowSeconds / 2 * UtcTime.NanosecondsPerSecond);
    }

    public double WindowSeconds { get; }

    public bool RemovesResponses { get; }

    public WindowTally TallyOf(ArrayStation station) => progress[station.Index].Tally;

    /// <summary>Whether the sums so far were made from these same channels, so that they can go on.</summary>
    public bool Continues(IReadOnlyList<ArrayStation> stations) =>
        progress.All(seen =>
            stations.Any(station => station.Index == seen.Key && station.Vertical.Id == seen.Value.Id));

    public void Update(IReadOnlyList<ArrayStation> stations)
    {
        foreach (var station in stations)
        {
            progress.TryAdd(station.Index, new Progress(station.Vertical.Id));
        }

        foreach (var index in stations.SelectMany(Unseen).Distinct().Order().ToList())
        {
            AddWindow(index, stations);
        }
    }

    /// <summary>Normalises only now, after averaging: the coherency of a single window always has modulus 1.</summary>
    public Coherencies Coherencies(ArrayLayout layout) =>
        new(
            bands.FrequenciesHz,
            WindowSeconds,
            paired.Count,
            [.. logSteps.Select(step => step.Sum / Math.Max(1, step.Count)).Aggregate(new List<double>(), Climb)],
            [
                .. pairs
                    .OrderBy(pair => pair.Key)
                    .Select(pair => new PairCoherency(
                        layout.Placements[pair.Key.Item1],
                        layout.Placements[pair.Key.Item2],
                        pair.Value.Windows,
                        pair.Value.Coherency())),
            ]);

    private static List<double> Climb(List<double> powers, double logStep) =>
        [.. powers, powers.LastOrDefault(1) * Math.Exp(logStep)];

    private IEnumerable<long> Unseen(ArrayStation station) =>
        station
            .Spans.SelectMany(span =>
            {
                var first = span.Start.Nanoseconds / hop - 1;
                return Enumerable.Range(0, (int)(span.End.Nanoseconds / hop - first + 1)).Select(step => first + step);
            })
            .Where(index => !progress[station.Index].Seen.Contains(index) && WindowOf(station, index) is not null);

    private Window? WindowOf(ArrayStation station, long index)
    {
        var span = new UtcSpan(new UtcTime(index * hop), new UtcTime((index + 2) * hop));
        return span.Intersect(station.Placement.Span) == span
            ? station.Vertical.WindowAt(span.Start, WindowSeconds)
            : null;
    }

    private void AddWindow(long index, IReadOnlyList<ArrayStation> stations)
    {
        var present = new List<(int Index, bool IsNew, WindowSpectrum Spectrum)>();
        foreach (var station in stations)
        {
            if (WindowOf(station, index) is not { } window)
            {
                continue;
            }

            var samples = window.Read();
            var fault = Judge(samples, window.SampleRateHz);
            var isNew = progress[station.Index].Seen.Add(index);
            if (isNew)
            {
                progress[station.Index].Tally.Add(window.Start, fault);
                progress[station.Index].Tally.CompareWithNoise(window, samples);
            }

            if (fault == WindowFault.None)
            {
                var (transform, count) = TransformFor(window);
                var bins = transform.Transform(samples, window.Start.SecondsSince(new UtcTime(index * hop)));
                responses.Remove(RemovesResponses ? window.Segment.Response : null, bins);
                present.Add((station.Index, isNew, new WindowSpectrum(bins, bands, count)));
            }
        }

        foreach (var (at, a) in present.Index())
        {
            for (var band = 1; a.IsNew && band < a.Spectrum.Power.Length; band++)
            {
                var step = Math.Log(a.Spectrum.Power[band] / a.Spectrum.Power[band - 1]);
                logSteps[band] = (logSteps[band].Sum + (double.IsFinite(step) ? step : 0), logSteps[band].Count + 1);
            }

            foreach (var b in present.Skip(at + 1).Where(b => a.IsNew || b.IsNew))
            {
                if (!pairs.TryGetValue((a.Index, b.Index), out var sums))
                {
                    pairs[(a.Index, b.Index)] = sums = new PairSums(bands);
                }

                sums.Add(a.Spectrum, b.Spectrum);
                paired.Add(index);
            }
        }
    }

    private WindowFault Judge(double[] samples, double sampleRateHz) =>
        Conditioning.Inspect(samples) is var fault and not WindowFault.None ? fault
        : reject == Rejection.Auto && Loudness.Of(samples, sampleRateHz).Ratio > TransientLimit ? WindowFault.Transient
        : WindowFault.None;

    private (HarmonicSpectrum, int) TransformFor(Window window)
    {
        var rate = window.SampleRateHz;
        if (!transforms.TryGetValue(rate, out var transform))
        {
            Limits.RequireWindow(window.Segment.Id, WindowSeconds, rate);
            var count = bands.CountUpTo(Limits.UsableFractionOfRate * rate);
            transforms[rate] = transform = (new HarmonicSpectrum(WindowSeconds, rate, bands.BinsFor(count)), count);
        }

        return transform;
    }

    private sealed class Progress(ChannelId id)
    {
        public ChannelId Id => id;

        public IndexSet Seen { get; } = new();

        public WindowTally Tally { get; } = new(id);
    }

    private sealed class PairSums(SpacBands bands)
    {
        private readonly (Complex Cross, double PowerA, double PowerB)[] sums = new (Complex, double, double)[
            bands.FrequenciesHz.Length
        ];

        private int count = int.MaxValue;

        public int Windows { get; private set; }

        public void Add(WindowSpectrum a, WindowSpectrum b)
        {
            Windows++;
            count = Math.Min(count, Math.Min(a.Power.Length, b.Power.Length));
            for (var band = 0; band < count; band++)
            {
                var weight = 1 / (a.Level[band] + b.Level[band]);
                sums[band].Cross += weight * bands.Cross(band, a.Bins, b.Bins);
                sums[band].PowerA += weight * a.Power[band];
                sums[band].PowerB += weight * b.Power[band];
            }
        }

        public Complex[] Coherency() =>
            [
                .. sums.Take(count)
                    .Select(sum => sum.Cross / Math.Sqrt(sum.PowerA * sum.PowerB))
                    .Select(coherency => Complex.IsFinite(coherency) ? coherency : Complex.Zero),
            ];
    }
}
