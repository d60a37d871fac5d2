using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Tables;

/// <summary>
/// The stations table: station, then x_m and y_m or latitude and longitude; optionally start_utc, end_utc.
/// </summary>
public static class StationTable
{
    private const string Expected = "station, x_m, y_m (east, north) or station, latitude, longitude";

    private static readonly (string Suffix, double Metres)[] Units =
    [
        ("m", 1),
        ("", 1),
        ("metres", 1),
        ("meters", 1),
        ("km", 1000),
        ("cm", 0.01),
        ("ft", 0.3048),
        ("feet", 0.3048),
    ];

    private static readonly Column Station = new(
        "station",
        [
            "station",
            "stationcode",
            "stationname",
            "stationid",
            "sta",
            "stn",
            "code",
            "name",
            "node",
            "sensor",
            "id",
            "観測点",
        ]);

    private static readonly Column East = Length("x_m", "x", "east", "easting", "e");
    private static readonly Column North = Length("y_m", "y", "north", "northing", "n");
    private static readonly Column Latitude = new("latitude", "latitude", "lat", "latitudedeg", "latdeg", "緯度");

    private static readonly Column Longitude = new(
        "longitude",
        "longitude",
        "lon",
        "long",
        "lng",
        "longitudedeg",
        "londeg",
        "経度");

    private static readonly Column Start = new("start_utc", "startutc", "start", "starttime");
    private static readonly Column End = new("end_utc", "endutc", "end", "endtime");

    /// <exception cref="BadInputException">The message names the file, the line and the cause.</exception>
    public static ArrayLayout Read(string path) => Parse(TextFile.Read(path), path);

    /// <param name="source">What to call the table in messages.</param>
    /// <exception cref="BadInputException">The message names the source, the line and the cause.</exception>
    public static ArrayLayout Parse(string text, string source)
    {
        var table = Table.WithHeader(text, source, [Station, East, North, Latitude, Longitude, Start, End])
            ?? Table.WithoutHeader(text, source, [Station, East, North])
            ?? throw new BadInputException(
                string.IsNullOrWhiteSpace(text)
                    ? $"{source} is empty; it needs the columns {Expected}"
                    : $"{source} has no header with the columns {Expected}");
        var isLocal = table.Has(East) && table.Has(North);
        if (!table.Has(Station) || !(isLocal || (table.Has(Latitude) && table.Has(Longitude))))
        {
            throw table.Error(table.Header!, $"found {string.Join(", ", table.Header!.Cells)}, but need {Expected}");
        }

        if (table.Rows.Count > ArrayLayout.MostPlacements)
        {
            throw new BadInputException(
                $"{source} has {table.Rows.Count} rows; the limit is {ArrayLayout.MostPlacements}");
        }

        foreach (var row in table.Rows.Where(row => row.Cells.Length > table.Header?.Cells.Length))
        {
            throw table.Error(
                row,
                $"there are {row.Cells.Length} cells under {table.Header!.Cells.Length} headers; if commas are decimal "
                    + "marks, separate the columns with semicolons");
        }

        var positions = isLocal ? LocalPositions(table) : GeographicPositions(table);
        var placements = table
            .Rows.Zip(positions, (row, at) => new Placement(Name(table, row), at.East, at.North, Span(table, row)))
            .ToList();
        try
        {
            return new ArrayLayout(placements);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{source}: {error.Message}");
        }
    }

    private static Column Length(string name, params string[] stems) =>
        new(name, [.. stems.SelectMany(stem => Units.Select(unit => stem + unit.Suffix))]);

    private static List<(double East, double North)> LocalPositions(Table table)
    {
        var numbers = new TableNumbers(table, East, North);
        var positions = table
            .Rows.Select(row =>
                (East: numbers.Read(row, East) * Metres(East), North: numbers.Read(row, North) * Metres(North)))
            .ToList();

        // No array is this small: the numbers are degrees or kilometres.
        if (
            positions.Count > 1
            && positions.Max(at => double.Hypot(at.East - positions[0].East, at.North - positions[0].North))
                is > 0
                    and < 0.2)
        {
            throw new BadInputException(
                $"{table.Source}: all stations lie within 20 cm; if the positions are degrees, head the columns "
                    + "latitude and longitude, and if kilometres, x_km and y_km");
        }

        return positions;

        double Metres(Column column) =>
            Units[Array.IndexOf(column.Headers, Table.Key(table.HeaderOf(column))) % Units.Length].Metres;
    }

    private static List<(double East, double North)> GeographicPositions(Table table)
    {
        var numbers = new TableNumbers(table, Latitude, Longitude);
        var places = table
            .Rows.Select(row =>
            {
                var place = new GeoPoint(numbers.Read(row, Latitude), numbers.Read(row, Longitude));
                return Math.Abs(place.LatitudeDeg) <= 90 && Math.Abs(place.LongitudeDeg) <= 360
                    ? place
                    : throw table.Error(
                        row,
                        $"{place.LatitudeDeg}, {place.LongitudeDeg} is not a latitude and a longitude");
            })
            .ToList();
        return places.ConvertAll(place => place.OffsetFrom(places[0]));
    }

    private static string Name(Table table, Row row) =>
        table.Text(row, Station) is { Length: > 0 } name ? name : throw table.Error(row, "the station has no name");

    private static UtcSpan Span(Table table, Row row)
    {
        try
        {
            return UtcSpan.Between(Time(Start), Time(End));
        }
        catch (BadInputException error)
        {
            throw table.Error(row, error.Message);
        }

        UtcTime? Time(Column column) => table.Text(row, column) is { Length: > 0 } text ? UtcTime.Parse(text) : null;
    }
}
