using Groundhum.Seismology.Signal;
using MathNet.Numerics.Statistics;

namespace Groundhum.Seismology.Station;

/// <summary>
/// The horizontal-to-vertical spectral ratio of one sensor (Nakamura 1989), built up window by window. Feeding it a
/// growing recording gives the same result as feeding it the whole at once.
/// </summary>
public sealed class HvAnalysis
{
    // The loudest second of a window over its background. Steady noise stays under the first limit; the others are
    // fallen back on at a site so busy that too few windows pass.
    private static readonly double[] TransientLimits = [4, 8, 16, double.PositiveInfinity];

    // SESAME recommends at least ten windows.
    private const int EnoughWindows = 10;

    // A burst that fills its window shows only against the windows before it.
    private const int BackgroundWindows = 15;

    // Ground does not move this many times less along one axis than along another.
    private const double DeadLevelRatio = 100;

    private readonly string station;
    private readonly HvSettings settings;
    private readonly double sampleRateHz;
    private readonly double[] frequenciesHz;
    private readonly HvRatio ratio;
    private readonly HvStack[] stacks;
    private readonly WindowTally[] tallies;
    private readonly Queue<double>[] backgrounds = [new(), new(), new()];
    private readonly List<(UtcSpan Span, WindowFault Fault, double Transient)> suspects = [];
    private Channel[] channels;
    private UtcSpan? covered;

    /// <exception cref="BadInputException">A component is missing, or the settings do not suit the sensor.</exception>
    public HvAnalysis(Sensor sensor, HvSettings settings)
    {
        settings.Validate();
        station = sensor.Name;
        channels = Components(sensor);
        sampleRateHz = channels[0].SampleRateHz;
        var (id, seconds) = (channels[0].Id, settings.WindowSeconds);
        Limits.RequireWindow(id, seconds, sampleRateHz);
        var (low, high) = Limits.Band(id, (settings.LowHz, settings.HighHz), (12 / seconds, 20), seconds, sampleRateHz);
        this.settings = settings with { LowHz = low, HighHz = high };
        frequenciesHz = Smoothing.LogGrid(low, high, 100);
        ratio = new HvRatio(frequenciesHz, sampleRateHz, settings);
        stacks = [.. TransientLimits.Select(_ => new HvStack(frequenciesHz, ratio.Bins))];
        tallies = [.. channels.Select(channel => new WindowTally(channel.Id))];
    }

    /// <summary>Whole windows seen so far, used or not.</summary>
    public int Windows => tallies[0].Windows;

    /// <exception cref="BadInputException">The sensor has no usable window; the message says why.</exception>
    public static HvResult Compute(Sensor sensor, HvSettings settings)
    {
        var analysis = new HvAnalysis(sensor, settings);
        analysis.Update(sensor);
        return analysis.Result();
    }

    /// <summary>Takes in the windows that follow the last one seen.</summary>
    public void Update(Sensor sensor)
    {
        channels = Components(sensor);
        var seconds = settings.WindowSeconds;
        foreach (var span in SharedSpans())
        {
            var start = UtcTime.Max(span.Start, covered?.End ?? span.Start);
            for (; start.AddSeconds(seconds - 1 / sampleRateHz) <= span.End; start = start.AddSeconds(seconds))
            {
                var windows = channels.Select(channel => channel.WindowAt(start, seconds)).OfType<Window>().ToList();
                if (windows.Count == 3)
                {
                    RequireOneRate(windows);
                    Add(new UtcSpan(start, start.AddSeconds(seconds)), windows);
                }
            }
        }
    }

    /// <exception cref="BadInputException">There is no usable window yet; the message says why.</exception>
    public HvResult Result()
    {
        var warnings = tallies.SelectMany(tally => tally.Warnings()).ToList();
        if (stacks[^1].Windows == 0 || covered is not { } span)
        {
            throw new BadInputException(
                $"{station}: no H/V, because {WhyNoWindow(warnings)}",
                warnings.FirstOrDefault()?.Code ?? WarningCode.ShortRecord);
        }

        var enough = Math.Min(EnoughWindows, (stacks[^1].Windows + 1) / 2);
        var tier = settings.Reject == Rejection.None
            ? stacks.Length - 1
            : Array.FindIndex(stacks, stack => stack.Windows >= enough);
        var used = stacks[tier];
        var pick = ResonancePick.From(used, settings.WindowSeconds, ratio.StepHz);
        warnings.InsertRange(0, channels.SelectMany(channel => channel.Warnings()));
        warnings.AddRange(pick.MachineLinesHz.Select(hz => Warn(
            WarningCode.MachineLine,
            $"the narrow line at {hz:0.00} Hz is a machine's"
            + (hz / pick.Peak?.FrequencyHz is > 0.75 and < 1.33
                ? ", and so near the peak that f0 may be off by a fifth; record while it is stopped"
                : ", and is not taken for f0"))));
        if (settings.Reject == Rejection.Auto && tier > 0)
        {
            warnings.Add(Warn(
                WarningCode.Transients,
                $"only {stacks[0].Windows} of {Windows} windows are free of transients, so milder ones were kept; "
                + "record longer or farther from traffic"));
        }

        if (used.Windows < EnoughWindows)
        {
            warnings.Add(Warn(
                WarningCode.ShortRecord, $"H/V rests on {used.Windows} window(s); {EnoughWindows} or more are wanted"));
        }

        return new HvResult(
            station,
            span,
            Windows,
            used.Windows,
            used.Curve,
            pick.Peak,
            pick.NoPeakBecause,
            pick.Sesame,
            LeftOut(TransientLimits[tier]),
            settings,
            warnings);
    }

    private static Channel[] Components(Sensor sensor) =>
        [sensor.Require(Component.Vertical), sensor.Require(Component.North), sensor.Require(Component.East)];

    private IReadOnlyList<UtcSpan> SharedSpans() => channels.Select(channel => channel.Spans).Aggregate(UtcSpan.Shared);

    private void RequireOneRate(List<Window> windows)
    {
        var count = (int)Math.Round(settings.WindowSeconds * sampleRateHz);
        foreach (var window in windows.Where(window => window.Count != count))
        {
            throw new BadInputException(
                $"{window.Segment.Id} is sampled at {window.SampleRateHz:0.###} Hz at {window.Start}, but "
                + $"{channels[0].Id} at {sampleRateHz:0.###} Hz; H/V needs one rate, so choose a time that has one");
        }
    }

    private void Add(UtcSpan span, List<Window> windows)
    {
        double[][] components = [.. windows.Select(window => window.Read())];
        covered = new UtcSpan(covered?.Start ?? span.Start, span.End);
        var faults = Array.ConvertAll(components, samples => Conditioning.Inspect(samples));
        var levels = Array.ConvertAll(components, samples => Loudness.Of(samples, sampleRateHz));
        var loudest = levels.Max(level => level.Background);
        for (var i = 0; i < 3; i++)
        {
            var isSilent = faults[i] == WindowFault.None && levels[i].Background * DeadLevelRatio < loudest;
            faults[i] = tallies[i].Add(span.Start, isSilent ? WindowFault.Flat : faults[i]);
            tallies[i].CompareWithNoise(windows[i], components[i]);
        }

        if (faults.Max() is var fault and not WindowFault.None)
        {
            suspects.Add((span, fault, 0));
            return;
        }

        var transient = levels.Select(TransientRatio).Max();
        if (transient > TransientLimits[0])
        {
            suspects.Add((span, WindowFault.Transient, transient));
        }

        var logCurve = ratio.LogCurve(components, [.. windows.Select(window => window.Segment.Response)]);
        var peaks = HvStack.NearbyPeaks(frequenciesHz, logCurve);
        foreach (var stack in stacks.Where((_, tier) => transient <= TransientLimits[tier]))
        {
            stack.Add(logCurve, peaks, ratio.Unsmoothed);
        }
    }

    private double TransientRatio(Loudness level, int component)
    {
        var history = backgrounds[component];
        history.Enqueue(level.Background);
        if (history.Count > BackgroundWindows)
        {
            history.Dequeue();
        }

        // The background may double before its rise counts against a window.
        return (level with { Background = Math.Min(level.Background, 2 * history.Median()) }).Ratio;
    }

    private List<LeftOutSpan> LeftOut(double limit)
    {
        var spans = new List<LeftOutSpan>();
        foreach (var (span, fault, _) in suspects.Where(s => s.Fault != WindowFault.Transient || s.Transient > limit))
        {
            if (spans.Count > 0 && spans[^1].Reason == fault && spans[^1].Span.End == span.Start)
            {
                spans[^1] = new LeftOutSpan(spans[^1].Span with { End = span.End }, fault);
            }
            else
            {
                spans.Add(new LeftOutSpan(span, fault));
            }
        }

        return spans;
    }

    private string WhyNoWindow(List<DataWarning> faults)
    {
        var shared = SharedSpans();
        return faults.Count > 0 ? string.Join("; ", faults.Select(fault => fault.Message))
            : shared.Count == 0 ? "its three channels have no time in common: "
                + string.Join("; ", channels.Select(c => $"{c.Id} runs from {c.Spans[0].Start} to {c.Spans[^1].End}"))
            : $"the longest unbroken stretch of its three channels is {shared.Max(span => span.Seconds):0.##} s, "
                + $"shorter than a window of {settings.WindowSeconds:0.##} s";
    }

    private DataWarning Warn(WarningCode code, string message) =>
        new(code, channels[0].Id.Station, $"{station}: {message}");
}
