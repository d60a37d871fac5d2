using Groundhum.Protocol;

namespace Groundhum.Node.Recording;

/// <summary>Samples that something else has timed. They are recorded as they are.</summary>
/// <param name="blocks">Gives the blocks, and ends them soon after it is told to stop.</param>
public sealed class TimedSamples(Func<CancellationToken, IEnumerable<SampleBlock>> blocks) : ISampleSource
{
    public InstrumentHealth? Health => null;

    public void Run(Recorder recorder, CancellationToken stop)
    {
        var seen = new HashSet<Seismology.Signal.ChannelId>();
        foreach (var block in blocks(stop))
        {
            // A file or a pipe can wait for room, which a chip cannot.
            while (recorder.IsFull && !stop.IsCancellationRequested)
            {
                stop.WaitHandle.WaitOne(100);
            }

            recorder.Write(seen.Add(block.Id) ? block with { GapCause = recorder.WhyStopped } : block);
        }
    }
}
