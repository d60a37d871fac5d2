using System.Runtime.InteropServices;
using CsCheck;
using Groundhum.Formats.MiniSeed;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Tests.MiniSeed;

public sealed class WriterTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Any_counts_at_any_rate_and_time_come_back_exactly()
    {
        var stretch = Gen.Int[0, 31]
            .SelectMany(bits => Gen.Int[(int)-(1L << bits), (int)((1L << bits) - 1)].Array[1, 400]);
        var rates = Gen.OneOfConst(100, 200, 0.1, 800.0 / 7, 62.5, 40_000, 99.99971771240234);
        Gen.Select(stretch.Array[1, 6], rates, Gen.Long[-20_000_000, 20_000_000])
            .Sample(
                (blocks, rate, microseconds) =>
                {
                    var start = UtcTime.Parse("2025-01-01").AddSeconds(microseconds / 1e6);
                    var bytes = new MemoryStream();
                    var writer = new MiniSeedWriter(Signals.Id(), (_, record) => bytes.Write(record));
                    var written = 0;
                    foreach (var block in blocks)
                    {
                        writer.Write(start.AddSeconds(written / rate), rate, block);
                        written += block.Length;
                    }

                    writer.Flush();

                    var read = new List<double>();
                    var reader = new MiniSeedReader(new MemoryStream(bytes.ToArray()), damage =>
                        Assert.Fail(damage.Cause));
                    while (reader.Read())
                    {
                        Assert.Equal((Signals.Id(), rate), (reader.Id, reader.SampleRateHz));
                        Assert.Equal(read.Count / rate, reader.Start.SecondsSince(start), 0.6e-6);
                        Assert.Equal(
                            reader.Start.Date,
                            reader.Start.AddSeconds((reader.Samples.Length - 1) / rate).Date);
                        read.AddRange(reader.Samples);
                    }

                    Assert.Equal(blocks.SelectMany(block => block).Select(count => (double)count), read);
                },
                seed: "0000000000c3",
                iter: 1000);
    }

    [Fact]
    public void Quiet_samples_pack_seven_to_a_word() =>
        Assert.Equal(
            512,
            Signals
                .MiniSeed(
                    new Trace(Signals.Id(), Signals.Start, 100, [.. Enumerable.Range(0, 721).Select(i => i % 7.0)]))
                .Length);

    [Theory]
    [InlineData(100)]
    [InlineData(800.0 / 7)]
    public async Task Mseed2sac_reads_what_is_written(double rateHz)
    {
        // Every width of Steim-2 difference, and then steps too wide for any. SAC's floats hold these exactly.
        double[] samples =
        [
            .. Enumerable
                .Range(0, 23)
                .SelectMany(bits => Signals.WhiteNoise(300, Math.Pow(2, bits - 1), bits))
                .Select(v => Math.Round(v)),
            .. Enumerable.Range(0, 300).Select(i => i % 2 * Math.Pow(2, 31) - Math.Pow(2, 30)),
        ];
        var path = scratch.Write(
            "a.mseed",
            Signals.MiniSeed(new Trace(Signals.Id(), Signals.Start.AddSeconds(0.123456), rateHz, samples)));

        var run = await Run.Of(Shelf.Tool("mseed2sac"), ["-f", "3", path], scratch.Root);

        var sac = File.ReadAllBytes(Directory.GetFiles(scratch.Root, "XX.A..HHZ.D.2026.060.020000.SAC").Single());
        var (floats, integers) = (
            MemoryMarshal.Cast<byte, float>(sac).ToArray(),
            MemoryMarshal.Cast<byte, int>(sac).ToArray());
        Assert.DoesNotContain("arning", run.Errors);
        Assert.Equal(samples, floats[158..].Select(value => (double)value));
        Assert.Equal(1 / rateHz, floats[0], 1e-9);
        Assert.Equal(0.123456, integers[75] / 1000.0 + floats[5], 1e-7);
    }
}
