using System.Globalization;
using System.Text.RegularExpressions;
using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Monitoring;

/// <summary>A range of frequencies whose amplitude is followed from hour to hour.</summary>
public readonly partial record struct Band(double LowHz, double HighHz)
{
    // Three periods fit into the ten minutes that make an hour count.
    private const double LowestHz = 0.005;

    // Faster channels are mostly geophones, which hear only themselves at periods of 20 to 50 s.
    private const double LongPeriodRateHz = 10;

    // A usual band that the sample rate cuts to less than this ratio of frequencies is not worth a row.
    private const double NarrowestRatio = 1.5;

    // Distant earthquakes, the sea, wind, and two bands of people and machines.
    private static readonly Band[] Usual = [new(0.02, 0.05), new(0.1, 0.5), new(0.5, 2), new(2, 8), new(8, 20)];

    /// <summary>The usual bands, as far as a sample rate holds them.</summary>
    public static IReadOnlyList<Band> For(double sampleRateHz) =>
    [
        .. Usual
            .Skip(sampleRateHz < LongPeriodRateHz ? 0 : 1)
            .Select(band => band with
            {
                HighHz = Math.Min(band.HighHz, Math.Round(Limits.UsableFractionOfRate * sampleRateHz, 3)),
            })
            .Where(band => band.HighHz >= NarrowestRatio * band.LowHz),
    ];

    /// <summary>Reads a list such as 0.1-0.5,2-8.</summary>
    /// <exception cref="BadInputException">The text is no such list.</exception>
    public static IReadOnlyList<Band> ParseList(string text) => [.. text.Split(',').Select(Parse).Distinct()];

    public override string ToString() => $"{LowHz:0.####}-{HighHz:0.####} Hz";

    private static Band Parse(string text)
    {
        if (Pattern().Match(text) is not { Success: true, Groups: var parts })
        {
            throw new BadInputException($"'{text}' is no band; write bands in hertz, as in 0.1-0.5,2-8");
        }

        var band = new Band(
            double.Parse(parts[1].ValueSpan, CultureInfo.InvariantCulture),
            double.Parse(parts[2].ValueSpan, CultureInfo.InvariantCulture));
        return band.LowHz >= LowestHz && band.HighHz > band.LowHz && double.IsFinite(band.HighHz)
            ? band
            : throw new BadInputException($"the band {text} must start at {LowestHz} Hz or above, and end higher");
    }

    [GeneratedRegex(@"\A\s*([0-9]*\.?[0-9]+)\s*-\s*([0-9]*\.?[0-9]+)\s*\z")]
    private static partial Regex Pattern();
}
