using Groundhum.Node.Timing;
using Groundhum.Protocol;

namespace Groundhum.Node.Appliance;

/// <summary>What someone who stands beside a node needs to know.</summary>
public enum NodeState
{
    Recording,
    WaitingForGps,
    Resting,
    Fault,
}

internal static class NodeStates
{
    // These pass by themselves under an open sky. The receiver's other problems are wires or settings.
    private static readonly string[] Passing =
    [
        GpsProblems.NoRmc,
        GpsProblems.NoFix,
        GpsProblems.NoBeat,
        GpsProblems.Unnamed,
        GpsProblems.LeapCount,
        GpsProblems.Disputed,
    ];

    /// <param name="parts">Null for a node that is fed timed samples, or whose capture has not reported yet.</param>
    /// <param name="fault">One that the parts do not know of, such as a full card.</param>
    public static (NodeState State, string Words) Judge(
        InstrumentHealth? parts, bool hasGps, bool isIdle, string? fault) =>
        (fault ?? parts?.Problems.Except(Passing).FirstOrDefault()) is { } found ? (NodeState.Fault, $"fault: {found}")
        : isIdle ? (NodeState.Resting, "resting by schedule")
        : hasGps && parts is not { GpsUtc: not null, Problems.Count: 0 }
            ? (NodeState.WaitingForGps, "recording, and waiting for GPS time")
        : (NodeState.Recording, "recording");
}
