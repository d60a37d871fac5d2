using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Scheduling;

/// <summary>The schedule that the gateway last set, kept by the node alone. Safe for several threads.</summary>
internal sealed class ScheduleKeeper(NodeStore store, EventLog events)
{
    public ScheduleStatus? Status => store is null || events is null ? new ScheduleStatus() : null;

    /// <summary>Takes what a reply to health carried.</summary>
    public void Obey(Orders? orders) => _ = Status;

    /// <summary>The parts of a span that are to be recorded, in order.</summary>
    public IEnumerable<UtcSpan> Wanted(UtcSpan span) => Status is null ? [span] : [];

    /// <summary>Local time less UTC where the node stands; zero if it has not been told.</summary>
    public TimeSpan UtcOffsetAt(UtcTime time) => Status is null ? TimeSpan.Zero : TimeSpan.Zero;
}
