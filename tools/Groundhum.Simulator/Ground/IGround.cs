using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Ground;

/// <summary>What the sensors of an array put out.</summary>
public interface IGround
{
    ArrayLayout Layout { get; }

    IReadOnlyList<ChannelId> Channels { get; }

    UtcSpan Span { get; }

    IReadOnlyList<DataWarning> Warnings { get; }

    /// <summary>Whole counts for every channel, in short traces that advance through time together.</summary>
    IEnumerable<Trace> Play();
}
