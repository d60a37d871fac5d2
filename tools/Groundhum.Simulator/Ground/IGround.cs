using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Simulator.Ground;

/// <summary>When one channel has samples, and at what rates.</summary>
/// <param name="Peak">The largest magnitude among them; 0 if it is not known beforehand.</param>
public sealed record GroundChannel(
    ChannelId Id,
    IReadOnlyList<double> RatesHz,
    IReadOnlyList<UtcSpan> Spans,
    double Peak);

/// <summary>What the sensors of an array put out.</summary>
public interface IGround
{
    ArrayLayout Layout { get; }

    IReadOnlyList<GroundChannel> Channels { get; }

    UtcSpan Span { get; }

    /// <summary>The sensors' response in volts, or null if it is not known.</summary>
    Response? Sensor { get; }

    IReadOnlyList<DataWarning> Warnings { get; }

    /// <summary>Whole counts for every channel, in short traces that advance through time together.</summary>
    IEnumerable<Trace> Play();
}
