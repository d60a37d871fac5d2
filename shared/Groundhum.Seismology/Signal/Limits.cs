namespace Groundhum.Seismology.Signal;

/// <summary>Limits that all spectral methods share.</summary>
internal static class Limits
{
    /// <summary>Anti-alias filters bend amplitude and phase above 0.8 of the Nyquist frequency.</summary>
    public const double UsableFractionOfRate = 0.4;

    private const int FewestWindowSamples = 32;
    private const int MostWindowSamples = 1 << 21;

    public static void Require(string name, double? value, double low, double high)
    {
        if (value is { } given && !(given >= low && given <= high))
        {
            throw new BadInputException($"{name} must be from {low} to {high}, not {given}");
        }
    }

    public static void RequireSpectral(double? windowSeconds, double smoothing, double? lowHz, double? highHz)
    {
        Require("the window, in seconds,", windowSeconds, 0.001, 86_400);
        Require("the smoothing", smoothing, 5, 500);
        Require("the lowest frequency", lowHz, 0.0001, 100_000);
        Require("the highest frequency", highHz, lowHz ?? 0.0001, 100_000);
    }

    public static void RequireWindow(ChannelId id, double seconds, double sampleRateHz)
    {
        var samples = Math.Round(seconds * sampleRateHz);
        if (samples is < FewestWindowSamples or > MostWindowSamples)
        {
            throw new BadInputException(
                $"{id}: a window of {seconds:0.###} s at {sampleRateHz:0.###} Hz holds {samples} samples; "
                + $"it must hold from {FewestWindowSamples} to {MostWindowSamples}",
                WarningCode.ShortRecord);
        }
    }

    /// <summary>The band asked for, with defaults filled in, checked against what windows and rate can give.</summary>
    public static (double LowHz, double HighHz) Band(
        ChannelId id,
        (double? LowHz, double? HighHz) asked,
        (double LowHz, double HighHz) usual,
        double windowSeconds,
        double sampleRateHz)
    {
        var high = asked.HighHz ?? Math.Min(usual.HighHz, UsableFractionOfRate * sampleRateHz);
        var low = asked.LowHz ?? usual.LowHz;
        var cause =
            high > sampleRateHz / 2 * (1 + 1e-9) ? $"it is sampled at {sampleRateHz:0.###} Hz, which ends at half that"
            : low * windowSeconds < 1 ? $"a window of {windowSeconds:0.###} s is shorter than one period"
            : low >= high ? "the lowest frequency must be below the highest"
            : null;
        return cause is null
            ? (low, high)
            : throw new BadInputException($"{id}: cannot analyse {low:0.####} to {high:0.####} Hz: {cause}");
    }
}
