using Groundhum.Seismology.Signal;

namespace Groundhum.Formats;

/// <summary>
/// The two runs of each channel that were read last, which is all that windows moving forward in time need. Not
/// safe for use by several threads at once.
/// </summary>
public sealed class SampleCache
{
    // Three components of the largest array. A survey of more channels reads them one after another.
    private const int MostChannels = 600;

    private readonly Dictionary<ChannelId, (Slot Newer, Slot Older)> channels = [];

    /// <summary>A buffer that starts with the run's samples, valid until the next call.</summary>
    internal double[] Get(ISampleRun run, Action<Span<double>> load)
    {
        if (!channels.TryGetValue(run.Id, out var slots))
        {
            if (channels.Count == MostChannels)
            {
                channels.Clear();
            }

            slots = (new Slot(), new Slot());
        }

        if (!ReferenceEquals(slots.Newer.Run, run))
        {
            channels[run.Id] = slots = (slots.Older, slots.Newer);
        }

        var slot = slots.Newer;
        if (!ReferenceEquals(slot.Run, run))
        {
            slot.Run = null;
            if (slot.Samples.Length < run.Count)
            {
                slot.Samples = new double[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)run.Count)];
            }

            load(slot.Samples.AsSpan(0, run.Count));
            slot.Run = run;
        }

        return slot.Samples;
    }

    private sealed class Slot
    {
        public ISampleRun? Run { get; set; }

        public double[] Samples { get; set; } = [];
    }
}
