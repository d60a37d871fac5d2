using System.Buffers.Binary;
using CsCheck;
using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Tests.MiniSeed;

public sealed class ReaderTests : IDisposable
{
    private static readonly double[] Noise =
    [
        .. Signals.WhiteNoise(5000, 3000, seed: 1).Select(value => Math.Round(value)),
    ];
    private static readonly byte[] Sound = Signals.MiniSeed(new Trace(Signals.Id(), Signals.Start, 100, Noise));
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // A record built by hand from the SEED manual: header, blockette 1000, data at byte 64.
    private static byte[] Record(int encoding, bool big, int lengthPower, int count, byte[] data)
    {
        var record = new byte[1 << lengthPower];
        "000001D A      HHZXX"u8.CopyTo(record);
        foreach (
            var (at, value) in new[]
            {
                (20, 2026),
                (22, 60),
                (30, count),
                (32, 100),
                (34, 1),
                (44, 64),
                (46, 48),
                (48, 1000),
            })
        {
            BinaryPrimitives.WriteInt16BigEndian(
                record.AsSpan(at),
                big ? (short)value : BinaryPrimitives.ReverseEndianness((short)value));
        }

        (record[24], record[39], record[52], record[53], record[54]) = (
            2,
            1,
            (byte)encoding,
            (byte)(big ? 1 : 0),
            (byte)lengthPower);
        data.CopyTo(record, 64);
        return record;
    }

    private static (List<double> Samples, List<Damage> Damage) ReadAll(byte[] bytes)
    {
        var (samples, damage) = (new List<double>(), new List<Damage>());
        var reader = new MiniSeedReader(new MemoryStream(bytes), damage.Add);
        while (reader.Read())
        {
            samples.AddRange(reader.Samples);
        }

        return (samples, damage);
    }

    [Theory]
    [InlineData(1, "FFFE 0100")]
    [InlineData(2, "FFFFFE 000100")]
    [InlineData(3, "FFFFFFFE 00000100")]
    [InlineData(4, "C0000000 43800000")]
    [InlineData(5, "C000000000000000 4070000000000000")]
    public void Plain_encodings_are_read_in_both_byte_orders_and_at_any_record_length(int encoding, string words)
    {
        foreach (var (big, power) in new[] { (true, 7), (false, 8), (true, 16), (false, 20) })
        {
            byte[] data =
            [
                .. words.Split(' ').Select(Convert.FromHexString).SelectMany(word => big ? word : word.Reverse()),
            ];

            Assert.Equal([-2.0, 256], ReadAll(Record(encoding, big, power, 2, data)).Samples);
        }
    }

    [Theory]
    [InlineData(true, "01B00000 0000000A 0001010B 000102FD 0102FFFE 00010001")]
    [InlineData(false, "0000B001 0A000000 0B010100 000102FD 0201FEFF 01000100")]
    public void Steim_1_keeps_the_order_of_bytes_and_half_words_in_both_byte_orders(bool big, string frame) =>
        Assert.Equal(
            [10.0, 11, 13, 10, 268, 266, 65803],
            ReadAll(Record(10, big, 7, 7, Convert.FromHexString(frame.Replace(" ", "")))).Samples);

    [Fact]
    public void Records_of_mixed_lengths_out_of_order_join_into_the_series_they_were_cut_from()
    {
        var mixed = Recordings.Open(Shelf.Data("formats/mseed/testdata-oneseries-mixedlengths-mixedorder.mseed2"));
        var whole = Recordings.Open(Shelf.Data("formats/mseed/testdata-3channel-signal.mseed2"));

        var channel = mixed.Channels(UtcSpan.Always).Single();

        Assert.Single(channel.Segments);
        Assert.Equal(whole.Channels(UtcSpan.Always)[2].Samples()[..3952], channel.Samples());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(21)]
    [InlineData(30)]
    [InlineData(46)]
    [InlineData(52)]
    [InlineData(54)]
    [InlineData(200)]
    public void A_damaged_record_costs_that_record_and_is_named_by_its_byte(int place)
    {
        var bytes = Sound.ToArray();
        bytes[1024 + place] ^= 0xF5;
        bytes[1024 + 20] ^= (byte)(place == 21 ? 0x70 : 0);
        int Count(int record) => BinaryPrimitives.ReadUInt16BigEndian(Sound.AsSpan(512 * record + 30));

        var recordings = Recordings.Open(scratch.Write("a.mseed", bytes));

        var before = Count(0) + Count(1);
        Assert.Equal(
            [.. Noise[..before], .. Noise[(before + Count(2))..]],
            recordings.Channels(UtcSpan.Always).Single().Samples());
        Assert.Contains("a.mseed: the record at byte 1024 is left out", recordings.Warnings.Single().Message);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(52)]
    [InlineData(300)]
    public void A_file_cut_anywhere_in_a_record_keeps_the_records_before(int into)
    {
        var (samples, damage) = ReadAll(Sound[..(1024 + into)]);

        Assert.Equal(ReadAll(Sound[..1024]).Samples, samples);
        Assert.Equal(1024, damage.Single().Offset);
    }

    [Fact]
    public void Reading_resumes_after_a_torn_record_or_foreign_bytes_of_any_length()
    {
        var plain = Record(3, true, 9, 112, new byte[448]);

        var (samples, damage) = ReadAll([.. "a logger's banner"u8, .. Sound[..512], .. plain[..333], .. Sound[512..]]);

        Assert.Equal(Noise, samples);
        Assert.Equal([0L, 529], damage.Select(place => place.Offset));
    }

    [Fact]
    public void No_mutation_of_a_file_gives_anything_but_samples_or_a_named_refusal() =>
        Gen.Select(Gen.Int[0, 3], Gen.Int[0, 79], Gen.Byte)
            .Array[1, 12]
            .Sample(
                changes =>
                {
                    var bytes = Sound[..2048];
                    Array.ForEach(changes, change => bytes[512 * change.Item1 + change.Item2] = change.Item3);
                    var path = scratch.Write($"{Guid.NewGuid()}", bytes);

                    var error = Xunit.Record.Exception(() =>
                        Recordings.Open(path).Channels(UtcSpan.Always).Sum(c => c.Samples().Length));

                    Assert.True(
                        error is null || (error is BadInputException && error.Message.Contains(path)),
                        $"{error}");
                },
                seed: "0000000000b2",
                iter: 3000);

    [Fact]
    public void An_empty_or_foreign_file_is_named_and_passed_over_in_a_folder()
    {
        string Refusal(string path) => Assert.Throws<BadInputException>(() => Recordings.Open(path)).Message;

        Assert.EndsWith("empty.mseed is empty", Refusal(scratch.Write("empty.mseed", "")));
        Assert.EndsWith("notes is not a miniSEED 2 file", Refusal(scratch.Write("notes", new string('x', 999))));
        Assert.Contains("cut short, at 300 of 512", Refusal(scratch.Write("other/cut", Sound[..300])));
        Assert.Contains("no such file", Refusal(scratch["absent"]));

        scratch.Write("deep/er/data", Sound);
        Directory.CreateSymbolicLink(scratch["deep/loop"], scratch.Root);
        var recordings = Recordings.Open(scratch.Root);
        Assert.Equal(Noise, recordings.Channels(UtcSpan.Always).Single().Samples());
        Assert.Equal(2, recordings.Warnings.Count);
    }

    [Fact]
    public void An_index_that_follows_a_growing_file_equals_one_made_at_the_end()
    {
        var bytes = Signals.MiniSeed(
            new Trace(Signals.Id(), Signals.Start, 100, Signals.WhiteNoise(100_000, 900, seed: 2)));
        var growing = new MiniSeedFile(scratch["day"], new SampleCache());
        for (var length = 7777; length < bytes.Length + 7777; length += 7777)
        {
            scratch.Write("day", bytes[..Math.Min(length, bytes.Length)]);
            Assert.NotEmpty(Channel.Assemble(growing.Scan().Runs).Single().Samples());
        }

        var whole = new MiniSeedFile(scratch["day"], new SampleCache()).Scan();
        Assert.Equal(
            whole.Runs.Select(run => (run.Start, run.Count)),
            growing.Runs.Select(run => (run.Start, run.Count)));
        Assert.Equal(
            Channel.Assemble(whole.Runs).Single().Samples(),
            Channel.Assemble(growing.Runs).Single().Samples());
        Assert.Equal(4, whole.Runs.Count);
        Assert.Empty(growing.Warnings);
    }
}
