using System.Security.Cryptography;
using Groundhum.Formats;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;
using MathNet.Numerics.Distributions;

namespace Groundhum.Seismology.Tests.Monitoring;

public sealed class DailyTests
{
    private static readonly UtcTime Midnight = UtcTime.Parse("2026-03-01");
    private static readonly Band Band = new(2, 8);
    private static readonly string Id = Signals.Id().ToString();

    private static ITestOutputHelper Log => TestContext.Current.TestOutputHelper!;

    [Theory]
    [InlineData(7, 0.3, 0.05, false)]
    [InlineData(7, 0.5, 0.08, true)]
    [InlineData(3, 0.8, 0.08, true)]
    [InlineData(2, 0.5, 0.03, true)]
    public void A_planted_cycle_comes_back_with_a_fifth_of_the_hours_missing(
        int days, double strength, double scatter, bool hasQuakeAndTrend)
    {
        var (worstHours, worstStrength) = (0.0, 0.0);
        for (var seed = 0; seed < 100; seed++)
        {
            var (peak, quake) = (seed * 0.24, seed * 7 % (24 * days - 6));
            double Level(double hour) =>
                Cosine(hour + 9, strength, peak) * (hasQuakeAndTrend ? Quake(hour, quake) * Math.Exp(hour / 150) : 1);

            var cycle = DailyVariation.Of(Id, Band, Hours(days, Level, scatter, 0, seed), TimeSpan.FromHours(9));

            Assert.True(cycle.PeakHourLocal is not null, $"seed {seed}: {cycle.NoPeakBecause}");
            worstHours = Math.Max(worstHours, Math.Abs(Math.IEEERemainder(cycle.PeakHourLocal.Value - peak, 24)));
            worstStrength = Math.Max(worstStrength, Math.Abs(cycle.Strength!.Value / strength - 1));
        }

        Log.WriteLine($"worst: {60 * worstHours:0} min, {worstStrength:P1}");
        Assert.InRange(worstHours, 0, 0.5);
        Assert.InRange(worstStrength, 0, 0.1);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 0.9)]
    [InlineData(2, 0.9)]
    [InlineData(7, 0)]
    [InlineData(7, 0.9)]
    public void Weather_a_trend_gaps_and_an_earthquake_seldom_fake_a_cycle(int days, double correlation)
    {
        var faked = Enumerable.Range(0, 300).Count(seed =>
        {
            double Level(double hour) => Quake(hour, seed % (24 * days - 4)) * (1 + hour / 100);
            var hours = Hours(days, Level, 0.15, correlation, seed);
            return DailyVariation.Of(Id, Band, hours, TimeSpan.Zero).PeakHourLocal is not null;
        });

        Log.WriteLine($"{faked} of 300");
        Assert.InRange(faked, 0, 6);
    }

    [Fact]
    public void Two_sigmas_hold_the_truth_when_hours_are_correlated()
    {
        var cycles = Enumerable.Range(0, 200)
            .Select(seed => Hours(7, hour => Cosine(hour, 0.5, 13), 0.2, 0.8, seed))
            .Select(hours => DailyVariation.Of(Id, Band, hours, TimeSpan.Zero))
            .ToList();

        // From 10 to 16 h the geometric mean of 1 + cos / 2 is 1.449, and from 22 to 4 h it is 0.548.
        int[] held =
        [
            cycles.Count(c => Math.Abs(c.Strength!.Value - 0.5) < 2 * c.StrengthSigma),
            cycles.Count(c => Math.Abs((c.PeakHourLocal ?? 0) - 13) < 2 * c.PeakHourSigmaH),
            cycles.Count(c => Math.Abs(Math.Log(c.DayNightRatio!.Value * 0.548 / 1.449)) < 2 * c.DayNightSigmaLn),
        ];
        Log.WriteLine($"{string.Join(", ", held)} of 200");
        Assert.All(held, count => Assert.InRange(count, 180, 199));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void A_working_day_is_not_taken_for_a_disturbance(int days)
    {
        var hours = Hours(days, hour => hour % 24 is > 7 and < 19 ? 8 : 1, 0.05, 0, seed: 1, missing: 0);

        var cycle = DailyVariation.Of(Id, Band, hours, TimeSpan.Zero);

        // A square wave's first harmonic is 4/π of its half height.
        Assert.Equal(4 / Math.PI * 3.5 / 4.5, cycle.Strength!.Value, 0.1);
        Assert.Equal(13, cycle.PeakHourLocal!.Value, 0.5);
        Assert.Equal(8, cycle.DayNightRatio!.Value, 0.8);
    }

    [Fact]
    public void One_clean_day_gives_an_hour_but_less_than_a_day_or_nights_alone_do_not()
    {
        var week = Hours(7, hour => Cosine(hour, 0.5, 13), 0.05, 0, seed: 1, missing: 0);
        DailyCycle Of(IEnumerable<HourLevel> hours) => DailyVariation.Of(Id, Band, hours, TimeSpan.Zero);

        var (brief, nights) = (Of(week.Take(23)), Of(week.Where((_, hour) => hour % 24 < 10)));

        Assert.Equal(13, Of(week.Take(24)).PeakHourLocal!.Value, 0.5);
        Assert.Equal((null, null), (brief.PeakHourLocal, nights.PeakHourLocal));
        Assert.Contains("less than a day", brief.NoPeakBecause);
        Assert.Contains("do not cover the clock", nights.NoPeakBecause);
    }

    [Fact]
    public void A_cycle_comes_back_from_ten_minutes_of_waveform_an_hour()
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            var traces = Enumerable.Range(0, 72).Where(_ => random.NextDouble() >= 0.2).Select(hour => new Trace(
                Signals.Id(),
                Midnight.AddSeconds(3600 * hour),
                20,
                Signals.WhiteNoise(12_000, 100 * Cosine(hour + 5 / 60.0, 0.4, 5 * seed + 1), 100 * seed + hour)));

            var cycle = DailyVariation.Of(Id, Band, Measure([.. traces]), TimeSpan.Zero);

            Assert.Equal(5 * seed + 1, cycle.PeakHourLocal!.Value, 0.1);
            Assert.Equal(0.4, cycle.Strength!.Value, 0.01);
        }
    }

    [Fact]
    public void An_hour_is_the_ground_RMS_of_its_band_despite_a_few_loud_minutes()
    {
        var samples = Signals.WhiteNoise(72_000, 1000, seed: 1);
        Signals.WhiteNoise(6000, 50_000, seed: 2).CopyTo(samples, 30_000);
        var response = new Response(GroundUnit.Velocity, 1e9, [], []);

        var level = Measure(new Trace(Signals.Id(), Midnight, 20, samples) { Response = response }).Single();

        // The band holds six tenths of white noise's power.
        Assert.Equal(1e-6 * Math.Sqrt(0.6), level.Rms, 1e-8);
        Assert.Equal("m/s", level.Unit);
    }

    [Fact]
    public void Short_dead_and_doubtfully_timed_hours_do_not_count()
    {
        var good = new Trace(Signals.Id(), Midnight, 20, Signals.WhiteNoise(12_000, 100, seed: 1));

        Assert.Single(Measure(good));
        Assert.Empty(Measure(good with { Samples = good.Samples[..10_800] }));
        Assert.Empty(Measure(good with { Samples = new double[12_000] }));
        Assert.Empty(Measure(good with { Quality = new SampleQuality(IsTimeDoubtful: true) }));
    }

    [Fact]
    public void A_real_earthquake_is_no_daily_cycle()
    {
        var band = new Band(0.02, 0.05);
        foreach (var channel in Recordings.Open(Shelf.Data("long")).Channels(UtcSpan.Always))
        {
            var levels = new BandMeter(channel.Id, [band]).Measure(channel);

            var cycle = DailyVariation.Of(channel.Id.ToString(), band, levels, TimeSpan.Zero);

            Log.WriteLine($"{cycle}");
            Assert.Null(cycle.PeakHourLocal);
            Assert.InRange(cycle.Strength!.Value, 0, 0.25);
        }
    }

    private static double Cosine(double hour, double strength, double peak) =>
        1 + strength * Math.Cos(Math.Tau * (hour - peak) / 24);

    private static double Quake(double hour, double onset) => hour < onset ? 1 : 1 + 20 * Math.Exp(onset - hour);

    private static List<HourLevel> Measure(params Trace[] traces) =>
        [.. new BandMeter(Signals.Id(), [Band]).Measure(Channel.Assemble(traces).Single())];

    private static List<HourLevel> Hours(
        int days, Func<double, double> level, double scatter, double correlation, int seed, double missing = 0.2)
    {
        // The streams of System.Random are linear in the seed, so those of neighbouring seeds are not independent.
        var random = new Random(BitConverter.ToInt32(SHA256.HashData(BitConverter.GetBytes(seed))));
        var noise = Normal.Sample(random, 0, scatter);
        var hours = new List<HourLevel>();
        for (var hour = 0.5; hour < 24 * days; hour++)
        {
            noise = correlation * noise + Normal.Sample(random, 0, scatter * Math.Sqrt(1 - correlation * correlation));
            hours.Add(new(Id, 2, 8, Midnight.AddSeconds(3600 * hour), level(hour) * Math.Exp(noise), "counts", 3600));
        }

        for (var lost = 0; lost < missing * 24 * days; lost++)
        {
            hours.RemoveAt(random.Next(1, hours.Count - 1));
        }

        return hours;
    }
}
