using Groundhum.Simulator.Board;
using MathNet.Numerics.Distributions;

namespace Groundhum.Simulator.Chips;

/// <summary>
/// The sensors on a chip's inputs, seen through its filter by a Gauss rule over the impulse response. That has the
/// filter's delay exactly and its droop in the pass band, but not its stop band.
/// </summary>
/// <param name="wiring">The chip's input that each of the sensors' values goes to. The others are shorted.</param>
public sealed class FrontEnd(IAnalogInput input, IReadOnlyList<int> wiring, int seed = 1)
{
    private readonly int[] inputs = [.. wiring];
    private readonly double[] values = new double[wiring.Count];
    private readonly double[] filtered = new double[4];
    private readonly Random random = new(seed);

    /// <summary>White noise on each conversion, in the input's units.</summary>
    public double NoiseRms { get; set; }

    /// <summary>
    /// Whether to take three points where two are enough: for the ADS131M04 at 500 Hz, two give the gain to 0.002% at
    /// 40 Hz and 0.03% at 80 Hz.
    /// </summary>
    public bool IsPrecise { get; set; }

    public static int Quantize(double counts, int bits) =>
        (int)Math.Clamp(Math.Round(counts), -(1 << bits - 1), (1 << bits - 1) - 1);

    /// <summary>The value of each of the chip's inputs, for a filter centred on a true second.</summary>
    /// <param name="stretch">True seconds in one of the chip's.</param>
    public ReadOnlySpan<double> Filter(double seconds, in SincFilter filter, double stretch = 1)
    {
        filtered.AsSpan().Clear();
        if (IsPrecise)
        {
            var kurtosis = 3 + filter.FourthCumulant / (filter.Variance * filter.Variance);
            var reach = stretch * Math.Sqrt(kurtosis * filter.Variance);
            Add(seconds - reach, 0.5 / kurtosis);
            Add(seconds, 1 - 1 / kurtosis);
            Add(seconds + reach, 0.5 / kurtosis);
        }
        else
        {
            var reach = stretch * Math.Sqrt(filter.Variance);
            Add(seconds - reach, 0.5);
            Add(seconds + reach, 0.5);
        }

        for (var i = 0; NoiseRms > 0 && i < inputs.Length; i++)
        {
            filtered[inputs[i]] += Normal.Sample(random, 0, NoiseRms);
        }

        return filtered;
    }

    private void Add(double seconds, double weight)
    {
        input.Sample(seconds, values);
        for (var i = 0; i < inputs.Length; i++)
        {
            filtered[inputs[i]] += weight * values[i];
        }
    }
}
