using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Groundhum.Seismology.Signal;

/// <summary>
/// A zero-phase low-pass filter that can be read between samples, for going down to any lower rate: a sinc under a
/// Kaiser window. It is flat to 0.8 of the new Nyquist frequency, and stops everything from that frequency up.
/// </summary>
public sealed class ResamplingKernel
{
    // 100 dB is promised; the rest is for undoing the droop and for reading between the table's phases.
    private const double StopDecibels = 118;
    private const double Pass = 0.4;
    private const double Stop = 0.5;
    private const int DroopTerms = 5;

    private readonly double[][] phases;

    /// <param name="ratio">The old rate over the new, at least 1.</param>
    /// <param name="droop">
    /// The gain of an earlier filter, which is undone, at a frequency in cycles per old sample.
    /// </param>
    public ResamplingKernel(double ratio, Func<double, double> droop)
    {
        // Kaiser's (1974) rules for the length and the shape.
        var half = (StopDecibels - 7.95) / (14.36 * (Stop - Pass) / ratio) / 2;
        var beta = 0.1102 * (StopDecibels - 8.7);
        var (cutoff, edge) = ((Pass + Stop) / 2 / ratio, SpecialFunctions.BesselI0(beta));
        var spacing = (int)Math.Ceiling(ratio / 2.5);
        var lift = Lift(ratio, spacing, droop);
        Reach = (int)Math.Ceiling(half) + (DroopTerms - 1) * spacing + 1;

        // Straight lines between this many phases err by under 10⁻⁵ at the new Nyquist frequency.
        var count = (int)Math.Ceiling(400 / ratio);
        phases = [.. Enumerable.Range(0, count + 1).Select(phase => Row((double)phase / count))];

        double[] Row(double fraction)
        {
            var plain = Enumerable.Range(0, 2 * Reach).Select(tap => Sinc(tap - (Reach - 1) - fraction)).ToArray();
            var row = new double[plain.Length];
            for (var term = 0; term < DroopTerms; term++)
            {
                var shift = term * spacing;
                TensorPrimitives.MultiplyAdd(
                    plain.AsSpan(shift),
                    lift[term] / 2,
                    row.AsSpan(..^shift),
                    row.AsSpan(..^shift));
                TensorPrimitives.MultiplyAdd(
                    plain.AsSpan(..^shift),
                    lift[term] / 2,
                    row.AsSpan(shift),
                    row.AsSpan(shift));
            }

            // Exact at zero frequency in every phase, so that a large offset leaves no ripple.
            TensorPrimitives.Divide(row, TensorPrimitives.Sum<double>(row), row);
            return row;
        }

        double Sinc(double t) =>
            Math.Abs(t) >= half
                ? 0
                : Trig.Sinc(2 * cutoff * t)
                    * SpecialFunctions.BesselI0(beta * Math.Sqrt(1 - t * t / (half * half)))
                    / edge;
    }

    /// <summary>A value needs this many samples on each side.</summary>
    public int Reach { get; }

    /// <summary>
    /// The filtered value at a fractional index, from <see cref="Reach"/> − 1 to length − Reach, not included.
    /// </summary>
    public double At(ReadOnlySpan<double> samples, double position)
    {
        var whole = (int)position;
        var phase = (position - whole) * (phases.Length - 1);
        var taps = samples.Slice(whole - (Reach - 1), 2 * Reach);
        return double.Lerp(
            TensorPrimitives.Dot(taps, phases[(int)phase]),
            TensorPrimitives.Dot(taps, phases[(int)phase + 1]),
            phase - (int)phase);
    }

    // The cosine series that best matches 1 / droop in the passband. A little damping keeps its terms small, and so
    // its gain in the stopband.
    private static double[] Lift(double ratio, int spacing, Func<double, double> droop)
    {
        var frequencies = Generate.LinearSpaced(40, 0, 1.02 * Pass / ratio);
        var design = Matrix<double>.Build.Dense(frequencies.Length, DroopTerms, (row, term) =>
            Math.Cos(Math.Tau * frequencies[row] * term * spacing));
        var wanted = Vector<double>.Build.Dense([.. frequencies.Select(frequency => 1 / droop(frequency) - 1)]);
        var normal = design.TransposeThisAndMultiply(design) + 1e-9 * Matrix<double>.Build.DenseIdentity(DroopTerms);
        var terms = normal.Solve(design.TransposeThisAndMultiply(wanted)).ToArray();
        terms[0] += 1;
        return terms;
    }
}
