using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Ground;

/// <summary>
/// A site's ground motion on three components: random plane surface waves, each sensor's own noise, and passing
/// vehicles. It is made in blocks of random spectra that fade into one another at constant power, so any length
/// takes the same memory. The same seed gives the same samples.
/// </summary>
public sealed class SyntheticGround(Site site, ArrayLayout layout, UtcSpan span, int seed, double sampleRateHz = 100)
    : IGround
{
    private const int Block = 1 << 14;
    private const int Hop = Block / 2;
    private const int WavesPerBin = 3;

    // Love waves run a little faster than Rayleigh waves in most soils.
    private const double LoveOverRayleigh = 1.08;

    private static readonly string[] Codes = ["HHZ", "HHN", "HHE"];

    public ArrayLayout Layout => layout;

    public IReadOnlyList<GroundChannel> Channels { get; } =
    [
        .. from at in layout.Placements
        from code in Codes
        select new GroundChannel(new ChannelId("XX", at.Station, "", code), [sampleRateHz], [span], 0),
    ];

    /// <summary>Long-period sensors, whose corner is the fall of the spectrum under 0.3 Hz.</summary>
    public Response? Sensor { get; } = Response.Geophone(0.3, 1, 28.8);

    public UtcSpan Span => span;

    public IReadOnlyList<DataWarning> Warnings => [];

    public IEnumerable<Trace> Play()
    {
        var random = new Random(seed);
        var mainDirection = Math.Tau * random.NextDouble();
        var road = new Road(layout, Math.Tau * random.NextDouble(), sampleRateHz, Block);
        var fft = new RealFourierTransform(Block);
        var fade = Enumerable.Range(0, Block).Select(i => Math.Sin(Math.PI * (i + 0.5) / Block)).ToArray();
        var tails = Channels.Select(_ => new double[Hop]).ToArray();
        var total = (long)Math.Round(span.Seconds * sampleRateHz);
        for (long first = -Hop; first < total; first += Hop)
        {
            var spectra = Waves(random, mainDirection);
            var passes = random.NextDouble() < site.VehiclesPerMinute * Hop / sampleRateHz / 60;
            var vehicle = passes ? road.Pass(site, Amplitude, random) : null;
            foreach (var (channel, (id, _, _, _)) in Channels.Index())
            {
                var samples = fft.Inverse(spectra[channel])[..Block].ToArray();
                TensorPrimitives.Multiply<double>(samples, fade, samples);
                if (vehicle is not null)
                {
                    TensorPrimitives.Add<double>(samples, fft.Inverse(vehicle[channel])[..Block], samples);
                }

                var counts = tails[channel].Zip(samples, (tail, head) => Math.Round(tail + head));
                tails[channel] = samples[Hop..];
                if (first >= 0)
                {
                    var start = span.Start.AddSeconds(first / sampleRateHz);
                    yield return new Trace(
                        id,
                        start,
                        sampleRateHz,
                        [.. counts.Take((int)Math.Min(Hop, total - first))]);
                }
            }
        }
    }

    internal static Complex Gaussian(Random random) =>
        Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());

    // The vertical spectrum, in counts: about 2,000 RMS, falling away under 0.3 Hz and above 8 Hz.
    private double Amplitude(double hz) =>
        hz > (site.HighestHz ?? 0.45 * sampleRateHz)
            ? 0
            : 500_000 * hz * hz / (0.09 + hz * hz) / Math.Sqrt(1 + hz * hz / 64);

    private Complex[][] Waves(Random random, double mainDirection)
    {
        var spectra = Channels.Select(_ => new Complex[Hop + 1]).ToArray();
        for (var bin = 1; bin < Hop; bin++)
        {
            var hz = bin * sampleRateHz / Block;
            var (amplitude, hv, k) = (Amplitude(hz), site.Hv(hz), Math.Tau * hz / site.RayleighVelocity(hz));
            for (var wave = 0; wave < WavesPerBin; wave++)
            {
                var direction =
                    random.NextDouble() < site.OneSidedShare
                        ? mainDirection + double.DegreesToRadians(40) * (random.NextDouble() - 0.5)
                        : Math.Tau * random.NextDouble();
                var (east, north) = Math.SinCos(direction);
                var rayleigh = amplitude / Math.Sqrt(WavesPerBin) * Gaussian(random);
                var love = hv * amplitude / Math.Sqrt(WavesPerBin) * Gaussian(random);
                for (var station = 0; station < layout.Placements.Count; station++)
                {
                    var at = layout.Placements[station];
                    var lag = k * (east * at.EastM + north * at.NorthM);
                    var vertical = rayleigh * Turn(lag);
                    var radial = Complex.ImaginaryOne * hv * vertical;
                    var transverse = love * Turn(lag / LoveOverRayleigh);
                    spectra[3 * station][bin] += vertical;
                    spectra[3 * station + 1][bin] += radial * north - transverse * east;
                    spectra[3 * station + 2][bin] += radial * east + transverse * north;
                }
            }

            var noise = amplitude * Math.Sqrt(site.IncoherentNoise(hz));
            foreach (var spectrum in spectra)
            {
                spectrum[bin] += noise * Gaussian(random);
            }
        }

        return spectra;
    }

    private static Complex Turn(double lag)
    {
        var (sine, cosine) = Math.SinCos(lag);
        return new Complex(cosine, -sine);
    }
}
