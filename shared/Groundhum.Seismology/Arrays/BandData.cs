namespace Groundhum.Seismology.Arrays;

/// <summary>One pair's coherency in one band.</summary>
/// <param name="A">The number of its first station.</param>
/// <param name="Estimates">How many independent estimates it averages.</param>
/// <param name="Presence">The share of the survey's windows in which the pair recorded.</param>
internal readonly record struct Observation(
    int Pair,
    int A,
    int B,
    double DistanceM,
    double Angle,
    double Real,
    double Imaginary,
    double Estimates,
    double Presence);

/// <summary>The coherencies of all pairs in one band.</summary>
/// <param name="Periods">How many periods of this frequency a window holds.</param>
internal sealed record BandData(double FrequencyHz, double Periods, double Power, Observation[] Pairs)
{
    public ArrayResolution Resolution { get; } =
        new(Pairs.Min(pair => pair.DistanceM), Pairs.Max(pair => pair.DistanceM));

    public static BandData[] From(Coherencies all)
    {
        var numbers = all
            .Pairs.SelectMany(pair => new[] { pair.A, pair.B })
            .Distinct()
            .Index()
            .ToDictionary(station => station.Item, station => station.Index);
        return
        [
            .. Enumerable
                .Range(0, all.Pairs.Max(pair => pair.Coherency.Count))
                .Select(band => new BandData(
                    all.FrequenciesHz[band],
                    all.FrequenciesHz[band] * all.WindowSeconds,
                    all.Power[band],
                    [.. Observations(all, band, numbers)])),
        ];
    }

    private static IEnumerable<Observation> Observations(
        Coherencies all,
        int band,
        Dictionary<Placement, int> numbers) =>
        all
            .Pairs.Index()
            .Where(pair => band < pair.Item.Coherency.Count)
            .Select(pair => new Observation(
                pair.Index,
                numbers[pair.Item.A],
                numbers[pair.Item.B],
                pair.Item.DistanceM,
                pair.Item.Angle,
                pair.Item.Coherency[band].Real,
                pair.Item.Coherency[band].Imaginary,
                pair.Item.Windows * SpacBands.EstimatesPerWindow(all.FrequenciesHz[band] * all.WindowSeconds),
                (double)pair.Item.Windows / all.Windows));
}
