using MathNet.Numerics.Statistics;

namespace Groundhum.Seismology.Station;

/// <summary>The peak of an H/V curve that is the site's resonance, or why none is.</summary>
internal sealed record ResonancePick(
    HvPeak? Peak,
    string? NoPeakBecause,
    SesameCriteria? Sesame,
    IReadOnlyList<double> MachineLinesHz)
{
    // Soil damps at a few percent, so its spectrum cannot stand this far above the level within 10% on either side.
    private const double LineProminence = 4;

    /// <summary>
    /// The highest peak that exceeds 2 and falls to half on both sides, or that SESAME calls clear. A peak that a
    /// machine's narrow line makes is passed over.
    /// </summary>
    public static ResonancePick From(HvStack stack, double windowSeconds, double stepHz)
    {
        var curve = stack.Curve;
        var lines = new List<double>();
        SesameCriteria? highest = null;
        var maxima = Enumerable
            .Range(1, curve.Length - 2)
            .Where(i => curve[i].Hv > curve[i - 1].Hv && curve[i].Hv >= curve[i + 1].Hv)
            .OrderByDescending(i => curve[i].Hv);
        foreach (var index in maxima)
        {
            var peak = stack.PeakAt(index);
            var sesame = SesameCriteria.Judge(curve, peak, stack.Windows, windowSeconds);
            if ((sesame.StandsOut || sesame.Clear) && !IsOnAFlank(curve, index))
            {
                if (LineNear(peak.FrequencyHz, stack.Unsmoothed[1], stepHz) is not { } line)
                {
                    // A line on all three components cuts a notch into a peak, and leaves a shoulder to be picked.
                    var beside = Enumerable
                        .Range(-3, 7)
                        .SelectMany(step =>
                            stack.Unsmoothed.Select(spectrum =>
                                LineNear(peak.FrequencyHz * Math.Pow(1.08, step), spectrum, stepHz)));
                    return new ResonancePick(peak, null, sesame, [.. lines.Concat(beside.OfType<double>().Take(1))]);
                }

                lines.Add(line);
                continue;
            }

            highest ??= IsOnAFlank(curve, index) ? null : sesame;
        }

        return new ResonancePick(null, Explain(curve, highest, lines), highest, lines);
    }

    // A ripple on the side of a higher peak, or of a rise to the band's edge, passes SESAME's tests by that
    // neighbour's troughs. A peak of its own dips by a fifth before the curve climbs above it.
    private static bool IsOnAFlank(HvPoint[] curve, int index)
    {
        var top = curve[index].Hv;
        return !Dips(curve[..index].Reverse()) || !Dips(curve[(index + 1)..]);

        bool Dips(IEnumerable<HvPoint> side) =>
            side.TakeWhile(point => point.Hv <= top).Any(point => point.Hv < 0.8 * top);
    }

    private static double? LineNear(double frequencyHz, double[] spectrum, double stepHz)
    {
        var near = Bins(0.05);
        var top = near.MaxBy(bin => spectrum[bin]);
        var level = Bins(0.10).Select(bin => spectrum[bin]).Median();
        return spectrum[top] > LineProminence * level ? top * stepHz : null;

        int[] Bins(double fraction)
        {
            var last = Math.Min(spectrum.Length - 1, (int)Math.Ceiling(frequencyHz * (1 + fraction) / stepHz));
            var first = Math.Min(last, (int)(frequencyHz * (1 - fraction) / stepHz));
            return [.. Enumerable.Range(first, last - first + 1)];
        }
    }

    private static string Explain(HvPoint[] curve, SesameCriteria? highest, List<double> lines)
    {
        var top = curve.MaxBy(point => point.Hv);
        var band = $"from {curve[0].FrequencyHz:0.###} to {curve[^1].FrequencyHz:0.###} Hz";
        var bump = highest is null ? "" : $", and its highest peak, at {highest.PeakHz:0.00} Hz, does not stand out";
        return lines.Count > 0 ? $"only a machine's narrow line, at {lines[0]:0.00} Hz, stands out {band}"
            : top.Hv <= 2 ? $"H/V stays under 2 {band}"
            : top.FrequencyHz < 1.2 * curve[0].FrequencyHz || top.FrequencyHz > curve[^1].FrequencyHz / 1.2
                ? $"H/V is highest ({top.Hv:0.0}) at the edge of the band {band}{bump}"
            : $"the highest point ({top.Hv:0.0} at {top.FrequencyHz:0.00} Hz) does not fall to half on both sides";
    }
}
