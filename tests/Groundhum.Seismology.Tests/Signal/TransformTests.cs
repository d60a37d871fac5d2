using System.Numerics;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Tests.Signal;

public class TransformTests
{
    [Theory]
    [InlineData(100, 0)]
    [InlineData(200, 0.0021)]
    [InlineData(250, -0.0013)]
    [InlineData(800.0 / 7, 0.004)]
    public void A_cosine_has_the_same_phase_at_any_rate_and_sampling_instant(double rateHz, double lateSeconds)
    {
        const double Seconds = 20.48, Phase = 0.7;
        const int Bin = 600;
        var samples = Enumerable.Range(0, (int)Math.Round(Seconds * rateHz))
            .Select(i => Math.Cos(Math.Tau * Bin / Seconds * (lateSeconds + i / rateHz) + Phase))
            .ToArray();

        Complex found = new HarmonicSpectrum(Seconds, rateHz, 700).Transform(samples, lateSeconds)[Bin];

        Assert.Equal(Phase, found.Phase, 1e-6);
        Assert.Equal((samples.Length - 1) / 4.0, found.Magnitude, 1e-3);
    }

    // Abramowitz and Stegun, tables 9.1 and 9.2.
    [Theory]
    [InlineData(0, 1.0, 0.7651976866)]
    [InlineData(0, 2.404825558, 0)]
    [InlineData(0, 10.0, -0.2459357645)]
    [InlineData(2, 5.0, 0.0465651163)]
    [InlineData(4, 10.0, -0.2196026861)]
    [InlineData(6, 5.0, 0.1310487318)]
    public void The_Bessel_table_matches_published_values(int order, double x, double expected) =>
        Assert.Equal(expected, Bessel.J(order, x), 1e-6);

    // On WGS 84 at 45°, a degree of latitude is 111,132 m and one of longitude 78,847 m.
    [Fact]
    public void Degrees_become_metres_on_the_ellipsoid_and_across_the_date_line()
    {
        var (east, north) = new GeoPoint(45.001, -179.9995).OffsetFrom(new GeoPoint(45, 179.9995));

        Assert.Equal(78.847, east, 0.005);
        Assert.Equal(111.132, north, 0.005);
    }
}
