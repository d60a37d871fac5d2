using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Seismology.Arrays;

public enum SpacMethod
{
    /// <summary>J0 fitted to all pairs at once.</summary>
    Fit,

    /// <summary>J0 inverted on its first branch, for groups of pairs of about equal length.</summary>
    Rings,

    /// <summary>The frequencies of each ring's zeros and turning points.</summary>
    Zeros,
}

public sealed record SpacSettings
{
    public SpacMethod Method { get; init; } = SpacMethod.Fit;

    /// <summary>By default 20.48 s, doubled until a wave at 100 m/s crosses the array in a tenth of it.</summary>
    public double? WindowSeconds { get; init; }

    public Rejection Reject { get; init; } = Rejection.Auto;

    /// <summary>Use samples even where their recorder flagged their time as doubtful.</summary>
    public bool UsesDoubtfulTime { get; init; }

    /// <summary>Points below this frequency are not reported.</summary>
    public double? LowHz { get; init; }

    /// <summary>Points above this frequency are not reported.</summary>
    public double? HighHz { get; init; }

    /// <summary>Points less certain than this are not reported; at 3%, an error of 10% is beyond three σ.</summary>
    public double LargestRelativeSigma { get; init; } = 0.03;

    /// <exception cref="BadInputException">A setting is out of range.</exception>
    public void Validate()
    {
        Limits.Require("the window, in seconds,", WindowSeconds, 1, 3600);
        Limits.Require("the lowest frequency", LowHz, 1e-3, 1e3);
        Limits.Require("the highest frequency", HighHz, LowHz ?? 1e-3, 1e3);
        Limits.Require("the largest relative sigma", LargestRelativeSigma, 0.005, 0.5);
    }
}
