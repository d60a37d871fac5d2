namespace Groundhum.Gateway.Trust;

/// <summary>
/// Tells two nodes that run with one key from one node that restarted. Answers are numbered, and a run that repeats
/// a number was alive when that answer was given. Runs whose spans of numbers overlap were alive together, which no
/// restart, delay or repeated request can bring about. Not safe for several threads.
/// </summary>
internal sealed class CloneWatch
{
    private const int MostRunsPerKey = 8;

    private readonly Dictionary<string, List<Run>> runsByKey = [];

    // Random, so that numbers from before a restart of the gateway fall outside those given since.
    private readonly long firstTicket = Random.Shared.NextInt64(long.MaxValue / 2);
    private long given;

    public long NextTicket() => firstTicket + given++;

    /// <returns>Whether another run with this key has been alive beside this one.</returns>
    public bool HasTwin(string key, string runId, long? ticket)
    {
        if (ticket is not { } number || number < firstTicket || number >= firstTicket + given)
        {
            return false;
        }

        if (!runsByKey.TryGetValue(key, out var runs))
        {
            runsByKey[key] = runs = [];
        }

        var before = runs.Find(run => run.Id == runId) ?? new Run(runId, number, number);
        var now = new Run(runId, Math.Min(before.First, number), Math.Max(before.Last, number));
        runs.Remove(before);
        runs.Add(now);
        if (runs.Count > MostRunsPerKey)
        {
            runs.RemoveAt(0);
        }

        return runs.Exists(other => other.Id != runId && other.First < now.Last && now.First < other.Last);
    }

    public void Forget(string key) => runsByKey.Remove(key);

    private sealed record Run(string Id, long First, long Last);
}
