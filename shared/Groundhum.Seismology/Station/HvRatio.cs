using System.Numerics.Tensors;
using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Station;

/// <summary>The H/V curve of a single window.</summary>
internal sealed class HvRatio
{
    // hvsrpy and Geopsy both taper 5% at each end.
    private const double TaperFraction = 0.1;

    // Near 0.2 Hz the smoothing window is one bin of a 60 s transform wide; padding lets it weigh the bins evenly.
    private const int Padding = 2;

    private readonly PaddedSpectrum spectrum;
    private readonly Smoothing smoothing;
    private readonly ResponseTable responses;
    private readonly HorizontalMean mean;
    private readonly double[][] amplitudes;

    public HvRatio(double[] frequenciesHz, double sampleRateHz, HvSettings settings)
    {
        var samples = (int)Math.Round(settings.WindowSeconds * sampleRateHz);
        spectrum = new PaddedSpectrum(samples, sampleRateHz, TaperFraction, Padding);
        smoothing = Smoothing.KonnoOhmachi(frequenciesHz, spectrum.StepHz, spectrum.Bins, settings.Smoothing);
        responses = new ResponseTable(spectrum.StepHz);
        mean = settings.Horizontal;
        amplitudes = [new double[Bins], new double[Bins], new double[Bins]];
    }

    public int Bins => smoothing.Bins;

    public double StepHz => spectrum.StepHz;

    /// <summary>
    /// The unsmoothed vertical and horizontal spectra of the latest window, each scaled to a sum of 1.
    /// </summary>
    public double[][] Unsmoothed => amplitudes[..2];

    /// <summary>The logarithm of H/V at each frequency, from the vertical and the two horizontals.</summary>
    public double[] LogCurve(double[][] components, Response?[] sensors)
    {
        for (var i = 0; i < 3; i++)
        {
            spectrum.Density(components[i], amplitudes[i]);

            // Equal responses cancel. Taking them off would only tilt the spectra within each smoothing window.
            if (!sensors.Contains(null) && sensors.Distinct().Count() > 1)
            {
                responses.RemoveFromPower(sensors[i], amplitudes[i]);
            }
        }

        var (vertical, horizontal, other) = (amplitudes[0], amplitudes[1], amplitudes[2]);
        if (mean == HorizontalMean.Geometric)
        {
            TensorPrimitives.Multiply<double>(horizontal, other, horizontal);
            TensorPrimitives.Sqrt<double>(horizontal, horizontal);
        }
        else
        {
            TensorPrimitives.AddMultiply<double>(horizontal, other, 0.5, horizontal);
        }

        TensorPrimitives.Sqrt<double>(horizontal, horizontal);
        TensorPrimitives.Sqrt<double>(vertical, vertical);
        var curve = smoothing.Apply(horizontal);
        TensorPrimitives.Divide<double>(curve, smoothing.Apply(vertical), curve);
        TensorPrimitives.Log<double>(curve, curve);
        TensorPrimitives.Divide<double>(horizontal, TensorPrimitives.Sum<double>(horizontal), horizontal);
        TensorPrimitives.Divide<double>(vertical, TensorPrimitives.Sum<double>(vertical), vertical);
        return curve;
    }
}
