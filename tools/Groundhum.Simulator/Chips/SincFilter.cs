namespace Groundhum.Simulator.Chips;

/// <summary>Moving averages in a row, known by the cumulants of their impulse response, which add up.</summary>
public readonly record struct SincFilter(double DelaySeconds, double Variance, double FourthCumulant)
{
    /// <summary>Appends stages that each average some values a step apart.</summary>
    public SincFilter Then(int count, double stepSeconds, int order = 1) => new(
        DelaySeconds + order * (count - 1) * stepSeconds / 2,
        Variance + order * (Math.Pow(count, 2) - 1) * Math.Pow(stepSeconds, 2) / 12,
        FourthCumulant - order * (Math.Pow(count, 4) - 1) * Math.Pow(stepSeconds, 4) / 120);
}
