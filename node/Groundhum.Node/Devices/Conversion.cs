using System.Runtime.CompilerServices;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>One conversion of a digitizer: of all channels at once, or of one if the chip is multiplexed.</summary>
public struct Conversion
{
    public const int AllChannels = -1;

    /// <summary>
    /// Goes up whenever the chip was restarted, or the count of its conversions was lost. Within a run, a chip that
    /// runs freely converts at an even pace.
    /// </summary>
    public int Run { get; set; }

    /// <summary>Its place in the configured list of channels, with the value in Counts[0]; or all of them.</summary>
    public int Channel { get; set; }

    /// <summary>
    /// Counts the conversions that the chip made in this run, read or not; for a multiplexed chip, the rounds
    /// through the channels. A missed one leaves a hole.
    /// </summary>
    public long Index { get; set; }

    /// <summary>
    /// When its data became ready: late by the interrupt latency, never early. The default value means that no edge
    /// was seen for it. A multiplexed chip always gives one, the best that its driver knows.
    /// </summary>
    public MonotonicTime Ready { get; set; }

    public ChannelCounts Counts { get; set; }
}

/// <summary>A value for each configured channel, in order.</summary>
[InlineArray(Length)]
public struct ChannelCounts
{
    public const int Length = 4;

    private int first;
}
