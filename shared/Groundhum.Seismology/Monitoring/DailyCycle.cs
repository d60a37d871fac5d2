using Groundhum.Seismology.Signal;

namespace Groundhum.Seismology.Monitoring;

/// <summary>The daily variation of one channel in one band. What cannot be had is null.</summary>
/// <param name="Hours">How many had enough samples.</param>
public sealed record DailyCycle(string Id, double LowHz, double HighHz, int Hours)
{
    /// <summary>The amplitude of the 24 h harmonic over the mean. Without a peak hour it may be noise.</summary>
    public double? Strength { get; init; }

    public double? StrengthSigma { get; init; }

    /// <summary>When that harmonic is highest, from 0 to 24; null with <see cref="NoPeakBecause"/>.</summary>
    public double? PeakHourLocal { get; init; }

    public double? PeakHourSigmaH { get; init; }

    public string? NoPeakBecause { get; init; }

    /// <summary>The chance that noise alone gives so large a cycle.</summary>
    public double? PValue { get; init; }

    public double? DayNightRatio { get; init; }

    public double? DayNightSigmaLn { get; init; }

    public string? NoRatioBecause { get; init; }

    /// <summary>The mean of the fitted day at the middle of the record, in <see cref="Unit"/>.</summary>
    public double? MeanRms { get; init; }

    public string? Unit { get; init; }

    public int HoursUsed { get; init; }

    /// <summary>The middles of the first hours that were left out as passing events.</summary>
    public IReadOnlyList<UtcTime> DisturbedUtc { get; init; } = [];
}
