using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Arrays;

/// <summary>Where a station stood, and when. A sensor that was moved has one placement for each place.</summary>
public sealed record Placement(string Station, double EastM, double NorthM, UtcSpan Span)
{
    public Placement(string station, double eastM, double northM)
        : this(station, eastM, northM, UtcSpan.Always)
    {
    }

    public double DistanceTo(Placement other) => double.Hypot(other.EastM - EastM, other.NorthM - NorthM);

    /// <summary>
    /// Whether a channel is this station's. The name may be STA, NET.STA, NET_STA, NET.STA.LOC or NET.STA.LOC.CHA
    /// in any case, and a code of digits may have lost its leading zeros to a spreadsheet.
    /// </summary>
    public bool Owns(ChannelId id)
    {
        string[] names =
        [
            id.Station,
            $"{id.Network}.{id.Station}",
            $"{id.Network}_{id.Station}",
            $"{id.Network}.{id.Station}.{id.Location}",
            id.ToString(),
        ];
        return names.Contains(Station, StringComparer.OrdinalIgnoreCase)
            || (id.Station.All(char.IsAsciiDigit) && id.Station.TrimStart('0') == Station.TrimStart('0'));
    }
}

/// <summary>The placements of an array's stations, in metres on a local plane.</summary>
public sealed class ArrayLayout
{
    /// <summary>Work and memory grow with the square of this.</summary>
    public const int MostPlacements = 200;

    private const double FarthestM = 1e8;

    /// <exception cref="BadInputException">There are too few or too many, or a station is in two places.</exception>
    public ArrayLayout(IEnumerable<Placement> placements)
    {
        Placements = [.. placements];
        if (Placements.Count is < 2 or > MostPlacements)
        {
            throw new BadInputException($"an array takes 2 to {MostPlacements} stations, not {Placements.Count}");
        }

        foreach (var (index, a) in Placements.Index())
        {
            if (string.IsNullOrWhiteSpace(a.Station) || !(double.Hypot(a.EastM, a.NorthM) < FarthestM))
            {
                throw new BadInputException($"station '{a.Station}' needs a name and a position in metres");
            }

            if (Placements.Take(index).Any(b =>
                b.Station.Equals(a.Station, StringComparison.OrdinalIgnoreCase) && b.Span.Overlaps(a.Span)))
            {
                throw new BadInputException(
                    $"{a.Station} is listed twice for the same time; if it was moved, give each of its rows "
                    + "a start_utc and an end_utc");
            }
        }
    }

    public IReadOnlyList<Placement> Placements { get; }
}
