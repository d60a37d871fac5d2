using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;

namespace Groundhum.Seismology.Signal;

/// <summary>Power spectra of windows of one length and rate: detrended, tapered and padded with zeros.</summary>
internal sealed class PaddedSpectrum
{
    private readonly double[] taper;
    private readonly double[] buffer;
    private readonly RealFourierTransform fft;
    private readonly double densityScale;

    /// <param name="padding">The transform is at least this many times as long as the window.</param>
    public PaddedSpectrum(int samples, double sampleRateHz, double taperFraction, int padding)
    {
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)(samples * padding));
        taper = Conditioning.Tukey(samples, taperFraction);
        fft = new RealFourierTransform(length);
        buffer = new double[length + 2];
        densityScale = 2 / (sampleRateHz * TensorPrimitives.SumOfSquares<double>(taper));
        StepHz = sampleRateHz / length;
        Bins = length / 2 + 1;
    }

    public double StepHz { get; }

    public int Bins { get; }

    /// <summary>
    /// The one-sided power spectral density of the first bins, in the samples' unit squared per hertz.
    /// </summary>
    public void Density(ReadOnlySpan<double> samples, Span<double> density)
    {
        var window = buffer.AsSpan(0, taper.Length);
        samples.CopyTo(window);
        buffer.AsSpan(taper.Length).Clear();
        Conditioning.Detrend(window);
        TensorPrimitives.Multiply<double>(window, taper, window);
        var spectrum = fft.Forward(buffer);
        for (var bin = 0; bin < density.Length; bin++)
        {
            var (real, imaginary) = (spectrum[bin].Real, spectrum[bin].Imaginary);
            density[bin] = (real * real + imaginary * imaginary) * densityScale;
        }
    }
}
