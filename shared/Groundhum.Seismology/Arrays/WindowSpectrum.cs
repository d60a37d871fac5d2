using System.Numerics;

namespace Groundhum.Seismology.Arrays;

/// <summary>One station's spectrum in one window, with the power in each band and the level around it.</summary>
internal sealed class WindowSpectrum
{
    public WindowSpectrum(Complex[] bins, SpacBands bands, int count)
    {
        Bins = bins;
        Power = [.. Enumerable.Range(0, count).Select(band => bands.Cross(band, bins, bins).Real)];
        var logs = Array.ConvertAll(Power, power => Math.Log(power + double.Epsilon));
        Level = new double[count];
        for (var band = 0; band < count; band++)
        {
            double sum = 0, terms = 0;
            var reach = SpacBands.PerOctave * 3 / 4;
            for (var other = Math.Max(0, band - reach); other <= Math.Min(count - 1, band + reach); other++)
            {
                if (Math.Abs(other - band) > 2)
                {
                    sum += logs[other];
                    terms++;
                }
            }

            Level[band] = Math.Exp(sum / terms);
        }
    }

    public Complex[] Bins { get; }

    public double[] Power { get; }

    /// <summary>
    /// The power in the neighbouring bands. A window is weighted by its inverse, so that a loud one counts no more
    /// than a quiet one. The band itself is left out: a weight that depended on it would bias its coherency.
    /// </summary>
    public double[] Level { get; }
}
