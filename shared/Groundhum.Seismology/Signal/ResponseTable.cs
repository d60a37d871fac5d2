using System.Numerics;

namespace Groundhum.Seismology.Signal;

/// <summary>Takes sensors' responses off spectra. Samples of an unknown sensor are left as they are.</summary>
internal sealed class ResponseTable(double stepHz)
{
    private readonly Dictionary<Response, Complex[]> inverses = [];

    /// <summary>From counts squared to (m/s) squared.</summary>
    public void RemoveFromPower(Response? response, Span<double> power)
    {
        var inverse = response is null ? [] : Inverse(response, power.Length);
        for (var bin = 0; bin < inverse.Length && bin < power.Length; bin++)
        {
            power[bin] *= inverse[bin].Real * inverse[bin].Real + inverse[bin].Imaginary * inverse[bin].Imaginary;
        }
    }

    /// <summary>From counts to m/s, in amplitude and phase.</summary>
    public void Remove(Response? response, Span<Complex> spectrum)
    {
        var inverse = response is null ? [] : Inverse(response, spectrum.Length);
        for (var bin = 0; bin < inverse.Length && bin < spectrum.Length; bin++)
        {
            spectrum[bin] *= inverse[bin];
        }
    }

    private Complex[] Inverse(Response response, int bins)
    {
        if (!inverses.TryGetValue(response, out var inverse) || inverse.Length < bins)
        {
            inverses[response] = inverse =
            [
                .. Enumerable.Range(0, bins)
                    .Select(bin => 1 / response.ToVelocityAt(bin * stepHz))
                    .Select(value => Complex.IsFinite(value) ? value : 0),
            ];
        }

        return inverse;
    }
}
