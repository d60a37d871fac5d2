using System.Text;
using CsCheck;
using Groundhum.Node.Timing;
using Groundhum.Node.Timing.Nmea;
using Groundhum.Seismology.Arrays;

namespace Groundhum.Node.Tests.Timing;

public class NmeaReaderTests
{
    // The expected values come from a regular expression over each log, in Python.
    [Theory]
    [InlineData("mt3339", 138, 90, 6625305000, 304, 35.068839944, 139.314191056, 1127.67, "2015-04-13")]
    [InlineData("neo-m8n", 293, 46, 2869342000, 276, 35.068998377, 139.314236130, 1143.4435, "2015-03-18")]
    [InlineData("quectel-l76k-nmea", 2280, 450, 9526035000, 2203, 35.661980057, 139.326392610, 76.5, "2026-08-05")]
    [InlineData("ublox-neo-m9n-nmea", 1403, 183, 14913585000, 732, 35.110499708, 139.626914904, 81.7361, "2020-07-11")]
    public void A_receivers_log_parses_whole_in_fragments_and_through_a_terminal(
        string log, int all, int timed, long milliseconds, int satellites,
        double north, double east, double up, string day)
    {
        var bytes = File.ReadAllBytes(Shelf.Data($"nmea/{log}.log"));
        var reader = new NmeaReader();
        var whole = Read(reader, bytes);
        var fixes = whole.FindAll(sentence => sentence.Kind == SentenceKind.Gga);

        Assert.Equal((all, 0, timed), (reader.SoundSentences, reader.BadChecksums, whole.Count));
        Assert.Equal(milliseconds, whole.Sum(sentence => (long)sentence.MillisecondOfDay!));
        Assert.Equal(satellites, fixes.Sum(fix => fix.Satellites));
        Assert.Equal(north, fixes.Average(fix => fix.Position!.Value.LatitudeDeg), 1e-9);
        Assert.Equal(east, fixes.Average(fix => fix.Position!.Value.LongitudeDeg), 1e-9);
        Assert.Equal(up, fixes.Average(fix => fix.ElevationM!.Value), 1e-4);
        Assert.All(whole.Except(fixes), sentence => Assert.Equal(DateOnly.Parse(day, null), sentence.Date));
        Assert.All(whole, sentence => Assert.Equal(sentence.Kind == SentenceKind.Zda ? null : true, sentence.HasFix));

        using var terminal = new Linux.PseudoTerminal();
        using var port = new Hardware.Linux.LinuxBoard().OpenSerial(terminal.Path, 9600);
        Assert.Equal(whole, bytes.Chunk(333).SelectMany(fragment =>
        {
            terminal.Send(fragment);
            return Read(reader, Linux.Ports.Take(port, fragment.Length).ToArray());
        }));
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            List<NmeaSentence> pieces = [];
            for (int at = 0, size; at < bytes.Length; at += size)
            {
                size = Math.Min(bytes.Length - at, random.Next(2 << seed));
                pieces.AddRange(Read(reader, bytes.AsSpan(at, size)));
            }

            Assert.Equal(whole, pieces);
        }
    }

    [Theory]
    [InlineData("GP")]
    [InlineData("GN")]
    [InlineData("GB")]
    [InlineData("GL")]
    [InlineData("GA")]
    [InlineData("BD")]
    public void Every_talker_is_read_between_binary_frames(string talker)
    {
        byte[] binary = [0xB5, 0x62, 1, 2, 0xFF, 0xFF, (byte)'$', (byte)'G', (byte)'*'];
        var line = Line($"{talker}GNS,010203.50,4130.00,S,07015.00,W,NA,07,1.0,-3.5,0,,");

        var expected = new NmeaSentence(SentenceKind.Gns)
        {
            MillisecondOfDay = 3_723_500,
            HasFix = true,
            Satellites = 7,
            Position = new GeoPoint(-41.5, -70.25),
            ElevationM = -3.5,
        };
        Assert.Equal([expected], Read(new NmeaReader(), [.. binary, .. line, .. binary]));
    }

    [Theory]
    [InlineData("GPRMC,120000,V,,,,,,,010126,,")]
    [InlineData("GPRMC,120000,A,,,,,,,010126,,,E")]
    [InlineData("GPGGA,120000,,,,,6,04")]
    [InlineData("GNGNS,120000,,,,,NNE,00")]
    public void A_void_or_estimated_fix_is_no_fix(string body) => Assert.False(One(body).HasFix);

    [Theory]
    [InlineData("235960.00", 86_400_000)]
    [InlineData("120060.00", null)]
    [InlineData("240000", null)]
    [InlineData("12000", null)]
    [InlineData("12-100", null)]
    public void Second_60_exists_only_before_midnight(string time, int? expected) =>
        Assert.Equal(expected, One($"GPZDA,{time},31,12,2016,,").MillisecondOfDay);

    [Fact]
    public void A_two_digit_year_may_be_in_the_last_century()
    {
        Assert.Equal(new DateOnly(1997, 10, 24), One("GPRMC,120000,A,,,,,,,241097,,").Date);
        Assert.Null(One("GPRMC,120000,A,,,,,,,300226,,").Date);
    }

    [Fact]
    public void A_default_leap_count_is_told_from_a_received_one()
    {
        Assert.Equal(Line("PUBX,04"), GpsClock.LeapCountPoll.ToArray());
        Assert.False(One("PUBX,04,120000.00,010126,388800.00,2399,16D,0,0.0,21").KnowsLeapCount);
        Assert.True(One("PUBX,04,120000.00,010126,388800.00,2399,18,0,0.0,21").KnowsLeapCount);
    }

    [Fact]
    public void No_flipped_bit_changes_what_is_read()
    {
        const string Body = "GPRMC,120000,A,4130.00,S,07015.00,W,,,010126,,";
        for (var bit = 0; bit < 8 * Line(Body).Length; bit++)
        {
            var line = Line(Body);
            line[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.All(Read(new NmeaReader(), line), sentence => Assert.Equal(One(Body), sentence));
        }
    }

    [Fact]
    public void Nonsense_under_a_right_checksum_does_not_throw() =>
        Gen.Select(Gen.OneOfConst("RMC", "GGA", "GNS", "ZDA"), Gen.String[Gen.Char["0123999,,,.-ANE"], 0, 120])
            .Sample((type, rest) => { One($"GP{type},{rest}"); }, seed: "0N0XIzNsQ0O2", iter: 2000, threads: 1);

    private static NmeaSentence One(string body) => Assert.Single(Read(new NmeaReader(), Line(body)));

    private static byte[] Line(string body) =>
        Encoding.ASCII.GetBytes($"${body}*{body.Aggregate(0, (sum, character) => sum ^ character):X2}\r\n");

    private static List<NmeaSentence> Read(NmeaReader reader, ReadOnlySpan<byte> bytes)
    {
        List<NmeaSentence> sentences = [];
        while (reader.TryRead(ref bytes, out var sentence))
        {
            sentences.Add(sentence);
        }

        return sentences;
    }
}
