using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>Evenly spaced counts of one channel, already timed: what a node records.</summary>
public sealed record SampleBlock(ChannelId Id, UtcTime Start, double SampleRateHz, int[] Counts);
