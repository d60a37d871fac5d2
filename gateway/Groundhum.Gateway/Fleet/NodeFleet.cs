using Groundhum.Gateway.Store;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Gateway.Fleet;

/// <summary>A node as the gateway last heard it, with the H/V of its latest recording.</summary>
/// <param name="SilentS">Seconds since then, by the gateway's clock; a phone's may differ.</param>
public sealed record NodeStatus(
    string Station,
    UtcTime LastSeenUtc,
    double SilentS,
    NodeHealth Health,
    HvReport? Hv,
    string? NoHvBecause);

/// <summary>The nodes that have called, and their summaries. Safe for several threads.</summary>
internal sealed class NodeFleet
{
    private const int MostNodes = 1000;

    // Health comes every few seconds. The disk is spared all but one in this long, and the last.
    private const double SaveSeconds = 60;

    private readonly Lock gate = new();
    private readonly GatewayStore store;
    private readonly TimeProvider time;
    private readonly Dictionary<string, (Heard Latest, Heard Saved)> nodes;
    private readonly Dictionary<string, Recording> recordings;

    // The gateway's date steps when it takes the nodes' time, which must not make a node look silent.
    private readonly Dictionary<string, long> timestamps = [];

    public NodeFleet(GatewayStore store, TimeProvider time, bool isArchiveEmpty)
    {
        (this.store, this.time) = (store, time);
        nodes = store.All<Heard>("nodes").ToDictionary(heard => heard.Station, heard => (heard, heard));
        recordings = store.All<Recording>("summaries").ToDictionary(recording => recording.Key);

        // Under a new id, nodes offer again whatever the archive or the database has lost.
        GatewayId = (isArchiveEmpty ? null : store.All<string>("identity").FirstOrDefault())
            ?? Guid.NewGuid().ToString("N");
        store.Save("identity", "gateway", GatewayId);
    }

    public string GatewayId { get; }

    /// <summary>Grows whenever a summary arrives.</summary>
    public long Version { get; private set; }

    public void Hear(string station, NodeHealth health)
    {
        var heard = new Heard(station, UtcTime.From(time.GetUtcNow()), health);
        lock (gate)
        {
            var saved = nodes.GetValueOrDefault(station).Saved;
            if (saved is null && nodes.Count >= MostNodes)
            {
                throw new BadInputException($"this gateway already knows {MostNodes} nodes, which is its limit");
            }

            if (saved is null || Math.Abs(heard.AtUtc.SecondsSince(saved.AtUtc)) > SaveSeconds)
            {
                store.Save("nodes", station, saved = heard);
            }

            nodes[station] = (heard, saved);
            timestamps[station] = time.GetTimestamp();
        }
    }

    public void SaveLatest()
    {
        lock (gate)
        {
            foreach (var (latest, _) in nodes.Values.Where(node => node.Latest != node.Saved))
            {
                store.Save("nodes", latest.Station, latest);
            }
        }
    }

    public void Keep(string station, StationSummary summary)
    {
        var recording = new Recording(station, summary);
        lock (gate)
        {
            // A delayed copy must not replace a later one.
            if (!(recordings.GetValueOrDefault(recording.Key)?.Summary.EndUtc > summary.EndUtc))
            {
                store.Save("summaries", recording.Key, recording);
                recordings[recording.Key] = recording;
                Version++;
            }
        }
    }

    public List<NodeStatus> Nodes()
    {
        var now = UtcTime.From(time.GetUtcNow());
        lock (gate)
        {
            return
            [
                .. from node in nodes.Values
                let heard = node.Latest
                let summary = SummariesOf(heard.Station).LastOrDefault()
                orderby heard.Station
                select new NodeStatus(
                    heard.Station,
                    heard.AtUtc,
                    timestamps.TryGetValue(heard.Station, out var stamp)
                        ? time.GetElapsedTime(stamp).TotalSeconds
                        : now.SecondsSince(heard.AtUtc),
                    heard.Health,
                    summary?.Hv,
                    summary?.NoHvBecause),
            ];
        }
    }

    /// <summary>Oldest first.</summary>
    public List<StationSummary> SummariesOf(string station)
    {
        lock (gate)
        {
            return
            [
                .. recordings
                    .Values.Where(recording => recording.Station == station)
                    .Select(recording => recording.Summary)
                    .OrderBy(summary => summary.StartUtc),
            ];
        }
    }

    private sealed record Heard(string Station, UtcTime AtUtc, NodeHealth Health);

    private sealed record Recording(string Station, StationSummary Summary)
    {
        internal string Key => $"{Station} {Summary.StartUtc}";
    }
}
