using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;

namespace Groundhum.Seismology.Signal;

/// <summary>
/// The Fourier transform of a Hann-tapered window at the frequencies k / T, whatever the sample rate, with its
/// phase referred to a given instant. Sensors with different rates and sampling phases can then be compared bin by
/// bin, with no resampling.
/// </summary>
internal sealed class HarmonicSpectrum
{
    private readonly double seconds;
    private readonly double[] taper;
    private readonly Func<double[], Complex[]> transform;

    public HarmonicSpectrum(double seconds, double sampleRateHz, int bins)
    {
        this.seconds = seconds;
        var period = seconds * sampleRateHz;
        var samples = (int)Math.Round(period);
        taper = Conditioning.Tukey(samples, 1);
        transform = BitOperations.IsPow2(samples) && Math.Abs(period - samples) < 1e-6
            ? PlainFft(samples, bins)
            : ChirpZ(samples, period, bins);
    }

    /// <param name="samples">The window; it is overwritten.</param>
    /// <param name="lateSeconds">How long after the reference instant the first sample was taken.</param>
    public Complex[] Transform(double[] samples, double lateSeconds)
    {
        Conditioning.Detrend(samples);
        TensorPrimitives.Multiply<double>(samples, taper, samples);
        var spectrum = transform(samples);
        if (lateSeconds != 0)
        {
            var step = Complex.FromPolarCoordinates(1, -Math.Tau * lateSeconds / seconds);
            var turn = Complex.One;
            for (var bin = 0; bin < spectrum.Length; bin++)
            {
                spectrum[bin] *= turn;
                turn *= step;
            }
        }

        return spectrum;
    }

    private static Func<double[], Complex[]> PlainFft(int length, int bins)
    {
        var fft = new RealFourierTransform(length);
        var buffer = new double[length + 2];
        return samples =>
        {
            samples.CopyTo(buffer, 0);
            return fft.Forward(buffer)[..bins].ToArray();
        };
    }

    // Bluestein (1970): nk = (n² + k² − (k − n)²) / 2 turns the transform into a convolution with a chirp.
    private static Func<double[], Complex[]> ChirpZ(int length, double period, int bins)
    {
        var fft = new FastFourierTransform((int)BitOperations.RoundUpToPowerOf2((uint)(length + bins)));
        var chirp = Enumerable.Range(0, Math.Max(length, bins))
            .Select(n => Complex.FromPolarCoordinates(1, -Math.PI * ((double)n * n / period % 2)))
            .ToArray();
        var kernel = new Complex[fft.Length];
        for (var lag = 1 - length; lag < bins; lag++)
        {
            kernel[(lag + fft.Length) % fft.Length] = Complex.Conjugate(chirp[Math.Abs(lag)]);
        }

        fft.Forward(kernel);
        var buffer = new Complex[fft.Length];
        return samples =>
        {
            Array.Clear(buffer);
            for (var n = 0; n < length; n++)
            {
                buffer[n] = samples[n] * chirp[n];
            }

            fft.Forward(buffer);
            for (var n = 0; n < buffer.Length; n++)
            {
                buffer[n] *= kernel[n];
            }

            fft.Inverse(buffer);
            return [.. Enumerable.Range(0, bins).Select(bin => buffer[bin] * chirp[bin])];
        };
    }
}
