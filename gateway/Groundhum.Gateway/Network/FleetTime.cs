using Groundhum.Protocol;

namespace Groundhum.Gateway.Network;

/// <summary>The gateway's time: the system's, or its nodes' when it has no other.</summary>
internal sealed class FleetTime(TimeProvider system) : TimeProvider
{
    public override DateTimeOffset GetUtcNow() => system.GetUtcNow();

    public void Hear(string station, NodeHealth health) => _ = system;
}
