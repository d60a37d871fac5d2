using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Arrays;

/// <summary>SPAC on recordings that grow. The result is the same whatever the order in which they did.</summary>
public sealed class SpacAnalysis
{
    // Ten minutes sufficed at Hachinohe.
    private const double EnoughSeconds = 600;

    // With fewer windows, the coherency of pure noise is high enough to pass for waves.
    private const int FewestWindows = 4;

    private readonly ArrayLayout layout;
    private readonly SpacSettings settings;
    private CrossSpectra? spectra;

    /// <exception cref="BadInputException">A setting is out of range.</exception>
    public SpacAnalysis(ArrayLayout layout, SpacSettings settings)
    {
        settings.Validate();
        this.layout = layout;
        this.settings = settings;
    }

    /// <summary>Takes in the windows not yet seen, and gives the curve so far.</summary>
    /// <param name="channels">All that has been recorded, old and new.</param>
    /// <exception cref="BadInputException">No pair shares enough usable windows; the message says why.</exception>
    public SpacResult Update(IReadOnlyList<Channel> channels)
    {
        var warnings = new List<DataWarning>();
        var stations = ArrayStation.Match(layout, channels, warnings);
        stations = settings.UsesDoubtfulTime ? stations : WellTimed(stations, warnings);
        if (stations.Count < 2)
        {
            throw Refusal("SPAC needs two stations with both a position and a vertical channel", warnings);
        }

        var simultaneous = ArrayStation.Simultaneous(stations).ToList();
        if (simultaneous.Count == 0)
        {
            throw new BadInputException(
                $"the stations have no time in common: {string.Join("; ", stations.Select(s => s.DescribeTime()))}");
        }

        var seconds = settings.WindowSeconds
            ?? WindowFor(simultaneous.Max(p => p.A.Placement.DistanceTo(p.B.Placement)));
        var sensors = stations
            .SelectMany(s => s.Vertical.Segments)
            .Select(segment => segment.Response)
            .Distinct()
            .ToList();
        var areMixed = sensors.Count > 1 && !sensors.Contains(null);
        if (
            spectra is null
            || (spectra.WindowSeconds, spectra.RemovesResponses) != (seconds, areMixed)
            || !spectra.Continues(stations))
        {
            spectra = new CrossSpectra(seconds, settings.Reject, areMixed);
        }

        spectra.Update(stations);
        warnings.AddRange(stations.Select(s => s.Vertical).Distinct().SelectMany(channel => channel.Warnings()));
        warnings.AddRange(stations.SelectMany(station => spectra.TallyOf(station).Warnings()));

        var coherencies = spectra.Coherencies(layout);
        var pairs = coherencies.Pairs.Where(pair => pair.Windows >= FewestWindows).ToList();
        var leftOut = StationScreen.Faulty(pairs);
        foreach (
            var station in stations.Where(s => !pairs.Exists(pair => pair.A == s.Placement || pair.B == s.Placement)))
        {
            var isAlone = !simultaneous.Exists(pair => pair.A == station || pair.B == station);
            leftOut[station.Placement] = Unpaired(station, spectra.TallyOf(station), isAlone, seconds);
        }

        warnings.AddRange(leftOut.Values);
        pairs.RemoveAll(pair => leftOut.ContainsKey(pair.A) || leftOut.ContainsKey(pair.B));
        if (pairs.Count == 0)
        {
            throw Refusal("no pair of stations is left for SPAC", warnings);
        }

        var typicalSeconds = (pairs.Select(pair => pair.Windows).Order().ElementAt(pairs.Count / 2) + 1) * seconds / 2;
        if (typicalSeconds + seconds < EnoughSeconds)
        {
            warnings.Add(
                new DataWarning(
                    WarningCode.ShortRecord,
                    null,
                    $"a typical pair shares {typicalSeconds / 60:0.#} min of usable data; 10 min or more are wanted"));
        }

        coherencies = coherencies with { Pairs = pairs };
        var (points, noCurveBecause) = Spac.Curve(coherencies, settings, warnings);
        var uses = stations.Select(station => new StationUse(
            station.Placement,
            spectra.TallyOf(station).Windows,
            leftOut.ContainsKey(station.Placement) ? 0 : spectra.TallyOf(station)[WindowFault.None],
            leftOut.GetValueOrDefault(station.Placement)?.Message));
        return new SpacResult(
            points,
            noCurveBecause,
            new ArrayResolution(pairs.Min(pair => pair.DistanceM), pairs.Max(pair => pair.DistanceM)),
            coherencies,
            [.. uses],
            settings with
            {
                WindowSeconds = seconds,
            },
            warnings);
    }

    private static List<ArrayStation> WellTimed(List<ArrayStation> stations, List<DataWarning> warnings)
    {
        warnings.AddRange(
            stations
                .Select(s => s.Vertical)
                .Distinct()
                .Where(channel => channel.DoubtfulSeconds > 0)
                .Select(channel => new DataWarning(
                    WarningCode.PoorTiming,
                    channel.Id.Station,
                    $"{channel.Id} has {channel.DoubtfulSeconds:0.#} s whose time is flagged as doubtful; they are left out of the array"
                )));
        return
        [
            .. stations
                .Select(s => s.Vertical.WellTimed() is { } sure ? new ArrayStation(s.Index, s.Placement, sure) : null)
                .OfType<ArrayStation>()
                .Where(station => station.Spans.Count > 0),
        ];
    }

    // 20.48 s is a power of two of samples at 50, 100 and 200 Hz. Ten minutes is the longest worth waiting for.
    private static double WindowFor(double apertureM) =>
        20.48 * double.Exp2(Math.Clamp(Math.Ceiling(Math.Log2(apertureM / 100 * 10 / 20.48)), 0, 5));

    private static DataWarning Unpaired(ArrayStation station, WindowTally tally, bool isAlone, double seconds)
    {
        var (code, why) =
            isAlone
                ? (WarningCode.UnmatchedStation, $"{station.DescribeTime()}, no time in common with any other station")
            : tally[WindowFault.Flat] > tally.Windows / 2 ? (WarningCode.DeadChannel, $"{station.Name} is dead")
            : tally[WindowFault.Transient] > tally.Windows / 2
                ? (
                    WarningCode.Transients,
                    $"{station.Name} has transients in {tally[WindowFault.Transient]} of {tally.Windows} windows")
            : (
                WarningCode.ShortRecord,
                $"{station.Name} shares fewer than {FewestWindows} usable windows of {seconds:0.##} s with any other station"
            );
        return new DataWarning(code, station.Name, $"{why}; it is left out");
    }

    private static BadInputException Refusal(string what, List<DataWarning> causes) =>
        new(string.Join("\n  ", causes.Select(cause => cause.Message).Prepend(what + (causes.Count > 0 ? ":" : ""))));
}
