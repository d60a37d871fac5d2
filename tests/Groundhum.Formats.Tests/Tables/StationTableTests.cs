using System.Text;
using Groundhum.Formats.Tables;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Tests.Tables;

public class StationTableTests
{
    private static readonly Placement[] Expected = [new("A1", 0, 0), new("B2", 1200.5, -7.25)];

    [Theory]
    [InlineData("station,x_m,y_m\nA1,0,0\nB2,1200.5,-7.25\n")]
    [InlineData(
        "Site 4, May\r\n\r\n\"Station\",\"X (m)\",\"Y (m)\",\r\n A1 , 0 , 0 ,\r\n,,,\r\nB2,\"1,200.5\",−7.25,\r\n")]
    [InlineData("sep=;\nName;Northing;Easting;Note\nA1;0;0;\"by the gate;\nwest\"\nB2;-7,25;1.200,5;")]
    [InlineData("STATION\tEAST\tNORTH\rA1\t0\t0\r# moved\rB2\t1 200,5\t-7,25")]
    [InlineData("# station   x [m]   y [m]\n  A1   0   0\n  B2   1.2005e3  -7.25")]
    [InlineData("station,x,y\n-,(m),(m)\nA1,0,0\nB2,1200.5,-7.25")]
    [InlineData("A1\t0\t0\nB2\t1200.5\t-7.25")]
    [InlineData("id,station,x_km,y_cm\n1,A1,0,0\n2,Ｂ２,1.2005,-725")]
    public void A_table_as_people_save_it_reads_like_a_clean_one(string text) =>
        Assert.Equal(Expected, StationTable.Parse(TextFile.Decode(Encoding.UTF8.GetBytes(text), "t"), "t").Placements);

    [Theory]
    [InlineData(65001, "観測点")]
    [InlineData(1200, "観測点")]
    [InlineData(1201, "観測点")]
    [InlineData(12000, "station")]
    [InlineData(932, "観測点")]
    [InlineData(1252, "station")]
    public void Any_usual_encoding_is_read(int codePage, string header)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var text =
            $"{(codePage == 1252 ? "Relevé à Zürich" : "八戸の測量")}\n{header},x_m,y_m\nA1,0,0\nB2,1200.5,-7.25\n";

        Assert.Equal(text, TextFile.Decode([.. encoding.Preamble, .. encoding.GetBytes(text)], "t"));
        Assert.Equal(Expected, StationTable.Parse(text, "t").Placements);
    }

    [Theory]
    [InlineData("", "s.csv is empty")]
    [InlineData("one two\nthree", "s.csv has no header")]
    [InlineData("station,x_m\nA,0", "s.csv, line 1: found station, x_m, but need")]
    [InlineData("station,x_m,y_m\nA,0,0\n\nB,1,five", "s.csv, line 4: y_m 'five' is not a number")]
    [InlineData("station,x_m,y_m\nA,0,0\nB,NaN,1", "line 3: x_m 'NaN' is not a number")]
    [InlineData("station,x_m,y_m\nA,0,0\nB,1", "line 3: y_m is empty")]
    [InlineData("station,x_m,y_m\nA,0,0\nB,1,5,2,5", "line 3: there are 5 cells under 3 headers")]
    [InlineData("station\tx_m\ty_m\nA\t0\t0\nB\t1,250\t3", "'1,250' could be 1.250 or 1250")]
    [InlineData("station,x_m,y_m\nA,0,0\na,5,5", "s.csv: a is listed twice")]
    [InlineData("station,x_m,y_m\nA,0,0", "takes 2 to 200 stations, not 1")]
    [InlineData("A,35.0001,139.0001\nB,35.0003,139.0001", "if the positions are degrees")]
    [InlineData("station,lat,lon\nA,139,35\nB,139,36", "line 2: 139, 35 is not a latitude")]
    [InlineData("station,x_m,y_m,start\nA,0,0,01/02/2024\nB,1,1,", "line 2: '01/02/2024' is not a time")]
    public void A_fault_is_named_by_file_line_and_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => StationTable.Parse(text, "s.csv")).Message);

    [Fact]
    public void Degrees_and_times_are_read()
    {
        var moved = StationTable.Parse(
            "station,latitude,longitude,start_utc,end_utc\nA,45,7,,\nB,45.001,7,,2026-03-01 02:00\nB,45,7.001,2026-03-01 02:00,",
            "t");

        Assert.Equal(
            [(0.0, 0.0), (0, 111.1), (78.8, 0)],
            moved.Placements.Select(at => (Math.Round(at.EastM, 1), Math.Round(at.NorthM, 1))));
        Assert.Equal(new UtcSpan(Signals.Start, UtcTime.MaxValue), moved.Placements[2].Span);
    }

    [Fact]
    public void Text_written_to_CSV_cannot_become_a_formula()
    {
        using var scratch = new Scratch();

        CsvFile.Write(
            scratch["t.csv"],
            ["name", "value"],
            [
                ["=1+1", -2.5],
                ["a,b", double.NaN],
            ]);

        Assert.Equal("name,value\n'=1+1,-2.5\n\"a,b\",\n", File.ReadAllText(scratch["t.csv"]));
    }
}
