using System.Text.Json.Serialization;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Protocol;

/// <summary>An H/V result as JSON: the same from a node, a gateway and the command line.</summary>
public sealed record HvReport(
    string Station,
    [property: JsonPropertyName("f0_hz")] double? F0Hz,
    [property: JsonPropertyName("f0_sigma_hz")] double? F0SigmaHz,
    [property: JsonPropertyName("f0_sigma_ln")] double? F0SigmaLn,
    double? Amplitude,
    string? NoPeakBecause,
    UtcTime? StartUtc,
    UtcTime? EndUtc,
    int Windows,
    int WindowsUsed,
    SesameCriteria? Sesame,
    IReadOnlyList<HvPoint> Curve,
    IReadOnlyList<HvReport.LeftOutTime> LeftOut,
    HvReport.UsedSettings Settings,
    IReadOnlyList<DataWarning> Warnings)
{
    public static HvReport From(HvResult result) =>
        new(
            result.Station,
            result.Peak?.FrequencyHz,
            result.Peak?.SigmaHz,
            result.Peak?.SigmaLn,
            result.Peak?.Amplitude,
            result.NoPeakBecause,
            result.Span.Start,
            result.Span.End,
            result.Windows,
            result.WindowsUsed,
            result.Sesame,
            result.Curve,
            [.. result.LeftOut.Select(part => new LeftOutTime(part.Span.Start, part.Span.End, part.Reason))],
            UsedSettings.From(result.Settings),
            result.Warnings);

    /// <summary>The report of a station that gave no curve at all.</summary>
    public static HvReport None(string station, HvSettings settings, DataWarning why) =>
        new(
            station,
            null,
            null,
            null,
            null,
            why.Message,
            null,
            null,
            0,
            0,
            null,
            [],
            [],
            UsedSettings.From(settings),
            [why]);

    public sealed record LeftOutTime(UtcTime StartUtc, UtcTime EndUtc, WindowFault Reason);

    public sealed record UsedSettings(
        double WindowS,
        double Smoothing,
        Rejection Reject,
        HorizontalMean Horizontal,
        double? FminHz,
        double? FmaxHz)
    {
        internal static UsedSettings From(HvSettings settings) =>
            new(
                settings.WindowSeconds,
                settings.Smoothing,
                settings.Reject,
                settings.Horizontal,
                settings.LowHz,
                settings.HighHz);
    }
}
