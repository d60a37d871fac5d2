using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Groundhum.Seismology.Arrays;

/// <summary>
/// Finds stations that would bend the curve, with no need of the velocity: at long wavelengths all sound sensors
/// move together.
/// </summary>
internal static class StationScreen
{
    // Above any later lobe of J0, and held for three quarters of an octave.
    private const double Together = 0.6;
    private const int HeldBands = SpacBands.PerOctave * 3 / 4;

    public static Dictionary<Placement, DataWarning> Faulty(IReadOnlyList<PairCoherency> allPairs)
    {
        var faulty = new Dictionary<Placement, DataWarning>();
        var pairs = allPairs.Select(Describe).OrderBy(pair => pair.DistanceM).ToList();
        var placements = allPairs.SelectMany(pair => new[] { pair.A, pair.B }).Distinct().ToList();
        foreach (var placement in placements.Where(placement => IsIncoherent(placement, pairs)))
        {
            faulty[placement] = Warn(
                placement,
                WarningCode.IncoherentStation,
                "shares no ground motion with its neighbours; check its sensor, cable and clock");
        }

        while (placements.MaxBy(Opposed) is { } worst && Opposed(worst) > 0)
        {
            var twin = pairs.Where(pair => pair.Sign < 0 && pair.Has(worst))
                .Select(pair => pair.A == worst ? pair.B : pair.A)
                .FirstOrDefault(other => Opposed(other) == Opposed(worst));
            var whose = twin is null ? "its polarity" : $"its polarity or that of {twin.Station}";
            faulty[worst] = Warn(
                worst, WarningCode.ReversedPolarity, $"moves against its neighbours, so {whose} is reversed");
            pairs.RemoveAll(pair => pair.Has(worst));
        }

        return faulty;

        int Opposed(Placement placement) => -pairs.Where(pair => pair.Has(placement)).Sum(pair => pair.Sign);
    }

    // A station is to blame only if other pairs, no shorter than its shortest, are far more coherent.
    private static bool IsIncoherent(Placement placement, List<Pair> byLength)
    {
        var own = byLength.FindAll(pair => pair.Has(placement));
        var others = byLength.Where(pair => !pair.Has(placement) && pair.DistanceM * 1.05 >= own[0].DistanceM)
            .Take(5)
            .Select(pair => pair.Coherence)
            .Median();
        return others > Together && own.Max(pair => pair.Coherence) < others / 2;
    }

    private static Pair Describe(PairCoherency pair)
    {
        var values = pair.Coherency.ToArray();
        var runs = Enumerable.Range(0, Math.Max(0, values.Length - HeldBands + 1))
            .Select(first => new ArraySegment<Complex>(values, first, HeldBands));

        // A single plane wave turns the phase steadily with frequency; only polarity holds it at 0° or 180°.
        var sign = runs
            .Where(run => run.All(value => Math.Abs(value.Real) > Math.Max(Together, 3 * Math.Abs(value.Imaginary))))
            .Select(run => run.Sum(value => Math.Sign(value.Real)) / HeldBands)
            .FirstOrDefault();
        var coherence = runs.Select(run => run.Average(value => value.Magnitude)).DefaultIfEmpty().Max();
        return new Pair(pair.A, pair.B, pair.DistanceM, coherence, sign);
    }

    private static DataWarning Warn(Placement placement, WarningCode code, string why) =>
        new(code, placement.Station, $"{placement.Station} {why}; it is left out");

    /// <param name="Coherence">At its highest.</param>
    /// <param name="Sign">
    /// +1 if the two move together at long wavelengths, −1 if against, 0 if that never shows.
    /// </param>
    private sealed record Pair(Placement A, Placement B, double DistanceM, double Coherence, int Sign)
    {
        public bool Has(Placement placement) => ReferenceEquals(A, placement) || ReferenceEquals(B, placement);
    }
}
