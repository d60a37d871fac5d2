using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.Seismology.Tests.Arrays;

/// <summary>Simulated surveys and their errors.</summary>
internal static class Field
{
    /// <summary>One trace for each station.</summary>
    public static Trace[] Verticals(Site site, ArrayLayout layout, double minutes, int seed, double rateHz = 100) =>
        [
            .. Channel
                .Assemble(Signals.Play(site, layout, minutes, seed, rateHz).Where(trace => trace.Id.Channel == "HHZ"))
                .Select(channel => new Trace(channel.Id, Signals.Start, rateHz, channel.Samples())),
        ];

    public static SpacResult Survey(
        ArrayLayout layout,
        IEnumerable<Trace> traces,
        SpacMethod method = SpacMethod.Fit
    ) => Spac.Compute(layout, Channel.Assemble(traces), new SpacSettings { Method = method });

    public static (double Median, double Worst) Errors(
        IEnumerable<DispersionPoint> curve,
        Func<double, double> truth
    ) => Curves.Errors(curve.Select(point => (point.FrequencyHz, point.VelocityMS)), truth);

    /// <summary>The bar for any synthetic site: under 2% at the median, and no point off by 10%.</summary>
    public static void AssertTrue(SpacResult result, Site site, int fewestPoints)
    {
        Assert.True(
            result.Dispersion.Count >= fewestPoints,
            $"{result.Dispersion.Count} points: {result.NoCurveBecause}");
        var (median, worst) = Errors(result.Dispersion, site.RayleighVelocity);
        Assert.InRange(median, 0, 0.02);
        Assert.InRange(worst, 0, 0.10);
    }
}
