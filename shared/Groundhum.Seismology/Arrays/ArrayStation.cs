using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Arrays;

/// <summary>A placement, numbered as in its layout, and the vertical channel recorded there.</summary>
internal sealed record ArrayStation(int Index, Placement Placement, Channel Vertical)
{
    // Closer than this, two sensors would touch.
    private const double SamePlaceM = 0.01;

    public IReadOnlyList<UtcSpan> Spans { get; } = UtcSpan.Shared(Vertical.Spans, [Placement.Span]);

    public string Name => Placement.Station;

    /// <summary>Joins a layout to recordings, and warns of whatever is in only one of them.</summary>
    /// <exception cref="BadInputException">A name fits several channels, or two stations share a place.</exception>
    public static List<ArrayStation> Match(
        ArrayLayout layout, IReadOnlyList<Channel> channels, List<DataWarning> warnings)
    {
        var stations = new List<ArrayStation>();
        foreach (var (index, placement) in layout.Placements.Index())
        {
            var own = channels
                .Where(channel => placement.Owns(channel.Id) && channel.Spans.Any(placement.Span.Overlaps))
                .ToList();
            var verticals = own.FindAll(channel => channel.Id.Component == Component.Vertical);
            if (verticals.Count > 1)
            {
                throw new BadInputException(
                    $"{placement.Station} has several vertical channels ({Names(verticals)}); "
                    + "put the full name of the one to use in the stations table");
            }

            if (verticals.Count == 1)
            {
                stations.Add(new ArrayStation(index, placement, verticals[0]));
                continue;
            }

            var lack = own.Count > 0 ? $"no vertical channel (found {Names(own)})"
                : placement.Span == UtcSpan.Always ? "no data"
                : "no data for the time of its row";
            warnings.Add(Unmatched(placement.Station, $"is in the stations table but has {lack}"));
        }

        warnings.AddRange(channels.GroupBy(channel => channel.Id.Station)
            .Where(station => !station.Any(channel => layout.Placements.Any(placement => placement.Owns(channel.Id))))
            .Select(station => Unmatched(station.Key, "has data but is not in the stations table")));
        foreach (var (a, b) in Simultaneous(stations))
        {
            if (a.Vertical == b.Vertical)
            {
                throw new BadInputException($"{a.Name} and {b.Name} in the stations table are both {a.Vertical.Id}");
            }

            if (a.Placement.DistanceTo(b.Placement) < SamePlaceM)
            {
                throw new BadInputException(
                    $"{a.Name} and {b.Name} are at the same place ({a.Placement.EastM:0.###} m east, "
                    + $"{a.Placement.NorthM:0.###} m north) at the same time; correct the stations table");
            }
        }

        return stations;
    }

    /// <summary>The pairs that share any time.</summary>
    public static IEnumerable<(ArrayStation A, ArrayStation B)> Simultaneous(List<ArrayStation> stations) =>
        stations.SelectMany((a, at) => stations.Skip(at + 1).Select(b => (a, b)))
            .Where(pair => UtcSpan.Shared(pair.a.Spans, pair.b.Spans).Count > 0);

    public string DescribeTime() => $"{Name} runs from {Spans[0].Start} to {Spans[^1].End}";

    private static string Names(List<Channel> channels) => string.Join(", ", channels.Select(channel => channel.Id));

    private static DataWarning Unmatched(string station, string what) =>
        new(WarningCode.UnmatchedStation, station, $"{station} {what}; it is left out");
}
