using Groundhum.Protocol;

namespace Groundhum.Node.Recording;

/// <summary>Where a node's timed samples come from.</summary>
public interface ISampleSource
{
    /// <summary>May be read from any thread.</summary>
    InstrumentHealth? Health { get; }

    /// <summary>Feeds the recorder, on a thread of its own, until the samples end or it is stopped.</summary>
    void Run(Recorder recorder, CancellationToken stop);
}
