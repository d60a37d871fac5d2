using System.Runtime.InteropServices;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Recording;

/// <summary>
/// About a second of one channel's conversions, evenly spaced on the monotonic clock, with the chip's delay taken off.
/// </summary>
/// <param name="FollowsOn">No conversion is missing between the channel's last stretch and this one.</param>
/// <param name="Start">The instant that the first conversion stands for.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Stretch(
    byte Channel,
    bool FollowsOn,
    bool IsClipped,
    int Count,
    MonotonicTime Start,
    double PeriodSeconds,
    double UncertaintySeconds)
{
    /// <summary>Why it does not follow on.</summary>
    public GapCause Cause { get; init; }

    public MonotonicTime Middle => Start.AddSeconds((Count - 1) / 2.0 * PeriodSeconds);

    public MonotonicTime End => Start.AddSeconds(Count * PeriodSeconds);
}

/// <summary>Takes a stretch, whose samples are valid only during the call. Floats hold 24-bit counts exactly.</summary>
internal delegate void StretchSink(in Stretch stretch, ReadOnlySpan<float> samples);

/// <summary>Turns a digitizer's conversions into stretches.</summary>
internal interface IPace
{
    void Add(in Devices.Conversion conversion);

    /// <summary>Passes on all that it holds, because nothing more follows on.</summary>
    void Break();
}
