using System.Numerics;
using FftFlat;
using Groundhum.Seismology.Arrays;

namespace Groundhum.Simulator.Ground;

/// <summary>
/// A straight road 20 m beyond the array's edge. A vehicle on it is a row of brief bursts, each sending out a
/// circular Rayleigh wave that spreads and is damped: loud, one-sided and not plane, as SPAC least likes it.
/// </summary>
internal sealed class Road(ArrayLayout layout, double bearing, double sampleRateHz, int block)
{
    private const double SpeedMS = 14;
    private const double BurstSeconds = 2;
    private const int Bursts = 7;
    private const double QualityFactor = 25;

    // At 20 m, against the background.
    private const double Loudness = 40;

    /// <summary>The spectra of one block with a vehicle in it, for Z, N and E of each station.</summary>
    public Complex[][] Pass(Site site, Func<double, double> amplitude, Random random)
    {
        var stations = layout.Placements;
        var (east, north) = Math.SinCos(bearing);
        var (centreEast, centreNorth) = (stations.Average(at => at.EastM), stations.Average(at => at.NorthM));
        var offset = 20 + stations.Max(at => (at.EastM - centreEast) * east + (at.NorthM - centreNorth) * north);
        var spectra = Enumerable.Range(0, 3 * stations.Count).Select(_ => new Complex[block / 2 + 1]).ToArray();
        var first = (int)(block * (0.1 + 0.5 * random.NextDouble()));
        for (var burst = 0; burst < Bursts; burst++)
        {
            var along = (burst - Bursts / 2) * SpeedMS * BurstSeconds;
            var source = Burst(first + (int)(burst * BurstSeconds * sampleRateHz), random);
            foreach (var (station, at) in stations.Index())
            {
                var toEast = at.EastM - (centreEast + offset * east + along * north);
                var toNorth = at.NorthM - (centreNorth + offset * north - along * east);
                var range = double.Hypot(toEast, toNorth);
                for (var bin = 1; bin < block / 2; bin++)
                {
                    var hz = bin * sampleRateHz / block;
                    var kr = Math.Tau * hz / site.RayleighVelocity(hz) * range;

                    // Traffic has little energy under 3 Hz.
                    var size = Loudness * amplitude(hz) * hz * hz / (9 + hz * hz) * Math.Sqrt(20 / range);
                    var vertical =
                        source[bin] * Complex.FromPolarCoordinates(size * Math.Exp(-kr / (2 * QualityFactor)), -kr);
                    var radial = Complex.ImaginaryOne * site.Hv(hz) * vertical;
                    spectra[3 * station][bin] += vertical;
                    spectra[3 * station + 1][bin] += radial * toNorth / range;
                    spectra[3 * station + 2][bin] += radial * toEast / range;
                }
            }
        }

        return spectra;
    }

    // White noise under a sine window, scaled like a spectrum of unit amplitude that fills the block.
    private Complex[] Burst(int first, Random random)
    {
        var samples = new double[block + 2];
        var length = (int)(2 * BurstSeconds * sampleRateHz);
        for (var i = 0; i < length; i++)
        {
            samples[(first + i) % block] =
                SyntheticGround.Gaussian(random).Real * Math.Sqrt(2.0 / block) * Math.Sin(Math.PI * i / length);
        }

        return new RealFourierTransform(block).Forward(samples).ToArray();
    }
}
