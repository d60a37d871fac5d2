using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Groundhum.Gateway.Store;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Microsoft.AspNetCore.Http;

namespace Groundhum.Gateway.Trust;

/// <summary>What a call says of the node that makes it.</summary>
internal sealed record Claim(
    string Station, byte[] Key, string? JoinSecret, string Run, long? Ticket, string Address, bool IsLocal);

/// <summary>A key as the API shows it.</summary>
/// <param name="Standing">joined, waiting, name_taken, replaced, revoked or cloned.</param>
/// <param name="Address">Of its last call; null, like <paramref name="SilentS"/>, if none came since the start.</param>
internal sealed record KeyStatus(
    string Station, string Fingerprint, string Standing, string? Address, double? SilentS);

/// <summary>Which key may write as which station. Safe for several threads.</summary>
internal sealed class KeyRing(GatewayStore store, GatewayIdentity identity, TrustSettings settings, TimeProvider time)
{
    private const string Collection = "keys";

    // A waiting node calls again and again, so those that wait are held in memory only, and not for long.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, NodeKey> keys = Load(store);
    private readonly Dictionary<string, NodeKey> waiting = [];
    private readonly Dictionary<string, (string Address, long At)> heard = [];
    private readonly Throttle nodes = new(settings.CallsPerNode, time, "calls from this node");
    private readonly Throttle strangers = new(settings.CallsPerStranger, time, "calls from a node that has not joined");
    private readonly CloneWatch clones = new();
    private readonly Lock gate = new();

    /// <exception cref="BadHttpRequestException">The key is another station's, or a limit is reached.</exception>
    public (Standing Standing, long Ticket) Admit(Claim claim)
    {
        var offered = new NodeKey(claim.Station, TrustApi.Fingerprint(claim.Key), SyncApi.Hash(claim.Key), false);
        var id = offered.Fingerprint;
        lock (gate)
        {
            var key = keys.GetValueOrDefault(id) ?? waiting.GetValueOrDefault(id) ?? offered;
            if (!claim.IsLocal)
            {
                var isJoined = key.IsJoined && key.Hash == offered.Hash;
                (isJoined ? nodes : strangers).Take(isJoined ? id : claim.Address);
            }

            if (key.Hash != offered.Hash || key.Station != claim.Station)
            {
                throw new BadHttpRequestException($"this key may not write as {claim.Station}", 403);
            }

            if (!key.IsJoined && !key.IsRevoked && (claim.IsLocal || (!IsKnown(key.Station) && HasCode(claim))))
            {
                key = Join(key);
            }
            else if (!keys.ContainsKey(id) && !waiting.ContainsKey(id))
            {
                Hold(key, claim.Address);
            }

            heard[id] = (claim.Address, time.GetTimestamp());
            if (key is { IsJoined: true, IsCloned: false } && clones.HasTwin(id, claim.Run, claim.Ticket))
            {
                clones.Forget(id);
                key = Keep(key with { IsCloned = true });
            }

            return (StandingOf(key), clones.NextTicket());
        }
    }

    public List<KeyStatus> All()
    {
        lock (gate)
        {
            DropSilent();
            return
            [
                .. keys.Values.Concat(waiting.Values)
                    .OrderBy(key => key.Station, StringComparer.Ordinal)
                    .ThenBy(key => key.Fingerprint, StringComparer.Ordinal)
                    .Select(StatusOf),
            ];
        }
    }

    /// <summary>Lets a key write, and takes back its mark as cloned.</summary>
    /// <param name="replace">Allows it to take the station from a key that has joined.</param>
    public KeyStatus Approve(string fingerprint, bool replace)
    {
        lock (gate)
        {
            var key = Find(fingerprint);
            return !replace && Rivals(key) is [var rival, ..]
                ? throw new BadHttpRequestException(
                    $"{key.Station} has joined with key {rival.Fingerprint}; replace it, or rename one node", 409)
                : StatusOf(Join(key with { IsCloned = false }));
        }
    }

    public KeyStatus Revoke(string fingerprint)
    {
        lock (gate)
        {
            return StatusOf(Keep(Find(fingerprint) with { IsJoined = false, IsRevoked = true }));
        }
    }

    /// <summary>The key is then a stranger's, and its station is free if it has no other key.</summary>
    public void Forget(string fingerprint)
    {
        lock (gate)
        {
            var id = Find(fingerprint).Fingerprint;
            store.Discard(Collection, id);
            keys.Remove(id);
            waiting.Remove(id);
            heard.Remove(id);
            clones.Forget(id);
        }
    }

    // Passing over a file would let in again a node that was revoked.
    private static Dictionary<string, NodeKey> Load(GatewayStore store)
    {
        try
        {
            return store.AllKept<NodeKey>(Collection).ToDictionary(key => key.Fingerprint);
        }
        catch (JsonException)
        {
            throw new BadInputException(
                $"a {Collection}.*.json in gateway.kept is damaged; restore it, or delete it and approve its node");
        }
    }

    // Names that differ only in case would share their files on some disks.
    private static bool IsSame(string station, string other) =>
        station.Equals(other, StringComparison.OrdinalIgnoreCase);

    private bool IsKnown(string station) => keys.Values.Any(key => IsSame(key.Station, station));

    private List<NodeKey> Rivals(NodeKey key) =>
        [.. keys.Values.Where(other => other.IsJoined && other.Hash != key.Hash && IsSame(other.Station, key.Station))];

    private bool HasCode(Claim claim) =>
        claim.JoinSecret is { } secret
        && CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes(identity.Code.Secret));

    private NodeKey Find(string fingerprint) =>
        keys.GetValueOrDefault(fingerprint.ToUpperInvariant())
        ?? waiting.GetValueOrDefault(fingerprint.ToUpperInvariant())
        ?? throw new BadHttpRequestException("there is no such key", 404);

    // The old key goes first, so that a power cut in between never leaves a station with two.
    private NodeKey Join(NodeKey key)
    {
        RequireRoom(key);
        Rivals(key).ForEach(rival => Keep(rival with { IsJoined = false }));
        return Keep(key with { IsJoined = true, IsRevoked = false });
    }

    private void RequireRoom(NodeKey key)
    {
        if (keys.Count >= settings.MostKeys && !keys.ContainsKey(key.Fingerprint))
        {
            throw new BadHttpRequestException($"the gateway holds {settings.MostKeys} keys; forget some first", 429);
        }
    }

    private NodeKey Keep(NodeKey key)
    {
        RequireRoom(key);
        store.Keep(Collection, key.Fingerprint, key);
        waiting.Remove(key.Fingerprint);
        return keys[key.Fingerprint] = key;
    }

    private void Hold(NodeKey key, string address)
    {
        DropSilent();
        if (waiting.Count >= settings.MostWaiting
            || waiting.Keys.Count(id => heard[id].Address == address) >= settings.MostWaitingPerAddress)
        {
            throw new BadHttpRequestException("too many nodes wait for approval; approve or revoke some", 429);
        }

        waiting[key.Fingerprint] = key;
    }

    private void DropSilent()
    {
        foreach (var id in waiting.Keys.Where(id => time.GetElapsedTime(heard[id].At) > Patience).ToList())
        {
            waiting.Remove(id);
            heard.Remove(id);
        }
    }

    // Nothing says which of two clones stands at the station's place, so both wait, with their data on their cards.
    private Standing StandingOf(NodeKey key) =>
        key.IsJoined ? (key.IsCloned ? Standing.Cloned : Standing.Joined)
        : key.IsRevoked ? Standing.Revoked
        : keys.ContainsKey(key.Fingerprint) ? Standing.Replaced
        : IsKnown(key.Station) ? Standing.NameTaken
        : Standing.Waiting;

    private KeyStatus StatusOf(NodeKey key)
    {
        var isHeard = heard.TryGetValue(key.Fingerprint, out var last);
        return new KeyStatus(
            key.Station,
            key.Fingerprint,
            JsonNamingPolicy.SnakeCaseLower.ConvertName(StandingOf(key).ToString()),
            last.Address,
            isHeard ? Math.Round(time.GetElapsedTime(last.At).TotalSeconds, 1) : null);
    }

    /// <param name="Hash">The key itself is not kept, so a copy of these files lets nobody write as a node.</param>
    private sealed record NodeKey(
        string Station, string Fingerprint, string Hash, bool IsJoined, bool IsRevoked = false, bool IsCloned = false);
}
