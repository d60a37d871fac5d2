using Groundhum.Seismology.Arrays;

namespace Groundhum.Simulator.Ground;

/// <summary>Common shapes of array, by their width in metres. Stations are named N01, N02 and so on.</summary>
public static class Layouts
{
    public static ArrayLayout Ring(double widthM, int onRing = 7) => Named([(0, 0), .. Circle(widthM / 2, onRing, 0)]);

    /// <summary>A centre and three triangles, each through the midpoints of the next one's sides.</summary>
    public static ArrayLayout NestedTriangles(double widthM) =>
        Named([
            (0, 0),
            .. Enumerable.Range(0, 3).SelectMany(n => Circle(widthM / Math.Sqrt(3) / (4 >> n), 3, n * Math.PI)),
        ]);

    public static ArrayLayout L(double widthM)
    {
        var leg = widthM / Math.Sqrt(2);
        double[] steps = [0.12 * leg, 0.3 * leg, 0.6 * leg, leg];
        return Named([(0, 0), .. steps.Select(step => (step, 0.0)), .. steps.Select(step => (0.0, step))]);
    }

    /// <summary>Stations scattered over a disc, none closer to another than a third of their mean spacing.</summary>
    public static ArrayLayout Irregular(double widthM, int stations, int seed)
    {
        var random = new Random(seed);
        var places = new List<(double East, double North)>();
        while (places.Count < stations)
        {
            var next = Circle(widthM / 2 * Math.Sqrt(random.NextDouble()), 1, Math.Tau * random.NextDouble()).Single();
            if (
                places.TrueForAll(at =>
                    double.Hypot(at.East - next.East, at.North - next.North) > widthM / 3 / Math.Sqrt(stations)))
            {
                places.Add(next);
            }
        }

        return Named(places);
    }

    public static ArrayLayout Named(IEnumerable<(double East, double North)> places) =>
        new(places.Select((at, i) => new Placement($"N{i + 1:00}", at.East, at.North)));

    private static IEnumerable<(double East, double North)> Circle(double radiusM, int count, double turn) =>
        Enumerable
            .Range(0, count)
            .Select(i => turn + Math.Tau * i / count)
            .Select(angle => (radiusM * Math.Sin(angle), radiusM * Math.Cos(angle)));
}
