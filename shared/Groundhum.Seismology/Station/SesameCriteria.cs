namespace Groundhum.Seismology.Station;

/// <summary>One test of the guidelines: a value and the limit that it must exceed or stay under.</summary>
public sealed record Criterion(string Name, bool Passed, double Value, double Limit);

/// <summary>The three reliability and six clarity tests of the SESAME (2004) guidelines, for one peak.</summary>
public sealed record SesameCriteria(
    double PeakHz, IReadOnlyList<Criterion> Reliability, IReadOnlyList<Criterion> Clarity)
{
    public bool Reliable => Reliability.All(criterion => criterion.Passed);

    public bool Clear => Clarity.Count(criterion => criterion.Passed) >= 5;

    /// <summary>The first three clarity tests: the peak is above 2 and falls to half on both sides.</summary>
    internal bool StandsOut => Clarity.Take(3).All(criterion => criterion.Passed);

    public static SesameCriteria Judge(IReadOnlyList<HvPoint> curve, HvPeak peak, int windows, double windowSeconds)
    {
        var f0 = peak.FrequencyHz;
        var (epsilon, theta) = f0 switch
        {
            < 0.2 => (0.25, 3.0),
            < 0.5 => (0.20, 2.5),
            < 1.0 => (0.15, 2.0),
            < 2.0 => (0.10, 1.78),
            _ => (0.05, 1.58),
        };
        var top = curve.MinBy(point => Math.Abs(point.FrequencyHz - f0));
        var around = Between(f0 / 2, f0 * 2);
        var scatter = double.IsNaN(top.SigmaLn) ? double.NaN : around.Max(point => Math.Exp(point.SigmaLn));
        var shift = double.IsNaN(top.SigmaLn) ? double.NaN : Math.Max(PeakShift(+1), PeakShift(-1));
        return new SesameCriteria(
            f0,
            [
                Above("periods_in_window", f0 * windowSeconds, 10),
                Above("significant_cycles", f0 * windowSeconds * windows, 200),
                Below("scatter_around_peak", scatter, f0 > 0.5 ? 2 : 3),
            ],
            [
                Below("trough_below", Between(f0 / 4, f0).Min(point => point.Hv), peak.Amplitude / 2),
                Below("trough_above", Between(f0, f0 * 4).Min(point => point.Hv), peak.Amplitude / 2),
                Above("amplitude", peak.Amplitude, 2),
                Below("peak_shift_at_one_sigma", shift, 0.05),
                Below("frequency_scatter", peak.SigmaHz, epsilon * f0),
                Below("amplitude_scatter", Math.Exp(top.SigmaLn), theta),
            ]);

        List<HvPoint> Between(double low, double high) =>
            [top, .. curve.Where(point => point.FrequencyHz >= low && point.FrequencyHz <= high)];

        double PeakShift(int sigmas) =>
            Math.Abs(around.MaxBy(point => point.Hv * Math.Exp(sigmas * point.SigmaLn)).FrequencyHz / f0 - 1);
    }

    private static Criterion Above(string name, double value, double limit) => new(name, value > limit, value, limit);

    private static Criterion Below(string name, double value, double limit) => new(name, value < limit, value, limit);
}
