using MathNet.Numerics.Interpolation;
using MathNet.Numerics.Statistics;

namespace Groundhum.Testing;

/// <summary>Comparing a measured curve with a true one.</summary>
public static class Curves
{
    /// <summary>A curve through points (frequency, value), straight in logarithms and level beyond its ends.</summary>
    public static Func<double, double> Through(IEnumerable<double[]> points)
    {
        var rows = points.ToList();
        var line = LinearSpline.Interpolate(rows.Select(row => Math.Log(row[0])), rows.Select(row => Math.Log(row[1])));
        return hz => Math.Exp(line.Interpolate(Math.Log(Math.Clamp(hz, rows[0][0], rows[^1][0]))));
    }

    /// <summary>The median and the largest relative error.</summary>
    public static (double Median, double Worst) Errors(
        IEnumerable<(double Hz, double Value)> points,
        Func<double, double> truth)
    {
        var errors = points.Select(point => Math.Abs(point.Value / truth(point.Hz) - 1)).ToList();
        return (errors.Median(), errors.Max());
    }
}
