namespace Groundhum.Seismology.Signal;

/// <summary>Counts the windows of one channel by their fault, and says what was wrong with them.</summary>
internal sealed class WindowTally(ChannelId id)
{
    private readonly Dictionary<WindowFault, (int Count, UtcTime First)> faults = [];
    private int nearNoise;

    public int Windows { get; private set; }

    public int this[WindowFault fault] => faults.GetValueOrDefault(fault).Count;

    public WindowFault Add(UtcTime start, WindowFault fault)
    {
        Windows++;
        faults[fault] = faults.TryGetValue(fault, out var seen)
            ? (seen.Count + 1, UtcTime.Min(seen.First, start))
            : (1, start);
        return fault;
    }

    /// <summary>Notes a window that is no louder than twice its sensor's noise, where that is known.</summary>
    public void CompareWithNoise(Window window, double[] samples)
    {
        if (window.Segment.Response is { NoiseDensity: { } density } response)
        {
            // The level is that of the difference of two samples, each with the noise of the whole band.
            var band = Limits.UsableFractionOfRate * window.SampleRateHz;
            var noise = density * response.At(band / 2).Magnitude * Math.Sqrt(2 * band);
            nearNoise += Loudness.Of(samples, window.SampleRateHz).Background < 2 * noise ? 1 : 0;
        }
    }

    public IEnumerable<DataWarning> Warnings()
    {
        if (faults.TryGetValue(WindowFault.Flat, out var flat))
        {
            yield return Warn(WarningCode.DeadChannel, "is dead (it shows no motion)", flat);
        }

        if (faults.TryGetValue(WindowFault.NotFinite, out var notFinite))
        {
            yield return Warn(WarningCode.DamagedRecord, "holds NaN or infinite samples", notFinite);
        }

        if (nearNoise > Windows / 2)
        {
            yield return new DataWarning(
                WarningCode.SensorNoise,
                id.Station,
                $"{id} is within 6 dB of its sensor's own noise in {nearNoise} of {Windows} windows, so the result "
                + "describes the sensor more than the ground");
        }
    }

    private DataWarning Warn(WarningCode code, string what, (int Count, UtcTime First) seen) => new(
        code,
        id.Station,
        $"{id} {what} in {seen.Count} of {Windows} windows, the first at {seen.First}; they are left out");
}
