namespace Groundhum.Seismology.Station;

/// <summary>The mean and percentiles of a stream of powers, the latter to a tenth of a decibel.</summary>
internal sealed class LevelHistogram
{
    private const double StepsPerDecade = 100;

    private readonly Dictionary<int, int> counts = [];
    private double sum;
    private int total;

    public double Mean => sum / total;

    public void Add(double power)
    {
        var step = (int)Math.Round(Math.Log10(Math.Max(power, 1e-300)) * StepsPerDecade);
        counts[step] = counts.GetValueOrDefault(step) + 1;
        sum += power;
        total++;
    }

    /// <summary>The level that this fraction of the values does not exceed.</summary>
    public double At(double fraction)
    {
        var seen = 0;
        var step = counts.OrderBy(bin => bin.Key).First(bin => (seen += bin.Value) >= fraction * total).Key;
        return Math.Pow(10, step / StepsPerDecade);
    }
}
