using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Groundhum.Formats.Sds;
using Groundhum.Protocol;
using Groundhum.Storage;

namespace Groundhum.Node.Store;

/// <summary>
/// The node's documents and sync state. Nothing in its database is needed to keep a sample, so changes are gathered
/// in memory and written every few minutes, which spares the card; after a cut the node only sends some things again.
/// Safe for several threads.
/// </summary>
internal sealed class NodeStore : IDisposable
{
    public const int FormatVersion = 1;

    private const string Files = "files";
    private const string Unsent = "unsent";
    private const string Gateway = "gateway";
    private const int MostGatheredCharacters = 1 << 20;
    private static readonly TimeSpan WriteInterval = TimeSpan.FromMinutes(5);

    private readonly Lock gate = new();
    private readonly DocumentStore store;
    private readonly TimeProvider time;
    private readonly Dictionary<(string Collection, string Key), string?> gathered = [];
    private readonly Dictionary<string, (long Length, string? Origin)> files;
    private readonly SortedSet<string> unsent;
    private string? gatewayId;
    private long written;

    /// <exception cref="Seismology.BadInputException">A later version wrote the store.</exception>
    public NodeStore(string dataFolder, Disk disk, TimeProvider time, Action<string> onRepair)
    {
        (this.time, written) = (time, time.GetTimestamp());
        store = new DocumentStore(Path.Combine(dataFolder, "node.db"), FormatVersion, disk, onRepair);

        // Acknowledgements count only with the gateway that gave them, which is never lost or rolled back.
        gatewayId = store.Kept.Get(Gateway, "id");
        files = store
            .Range(Files, $"{gatewayId} ")
            .ToDictionary(
                row => row.Key.Split(' ')[1],
                row =>
                    (
                        long.Parse(row.Text.Split(' ')[0], CultureInfo.InvariantCulture),
                        row.Text.Split(' ').ElementAtOrDefault(1)));
        unsent = new(store.Range(Unsent).Select(row => row.Key), StringComparer.Ordinal);
    }

    /// <summary>Stores a document, and sends it to the gateway when it can.</summary>
    /// <param name="kind">One of <see cref="Documents"/>.</param>
    /// <param name="key">Letters, digits, dots and hyphens, such as <see cref="Documents.KeyOf"/> gives.</param>
    public void Publish<T>(string kind, string key, T value, JsonTypeInfo<T> type)
    {
        lock (gate)
        {
            gathered[(kind, key)] = JsonSerializer.Serialize(value, type);
            MarkUnsent($"{kind}/{key}");
        }
    }

    /// <summary>The published documents of a kind from a key on, in the order of their keys.</summary>
    public List<T> Published<T>(string kind, JsonTypeInfo<T> type, string from = "", int most = int.MaxValue)
    {
        lock (gate)
        {
            var recent = gathered.Where(entry =>
                entry.Key.Collection == kind && string.CompareOrdinal(entry.Key.Key, from) >= 0);
            return
            [
                .. recent
                    .Select(entry => (entry.Key.Key, Text: entry.Value!))
                    .UnionBy(store.Range(kind, from: from, most: most), row => row.Key)
                    .OrderBy(row => row.Key, StringComparer.Ordinal)
                    .Take(most)
                    .Select(row => JsonSerializer.Deserialize(row.Text, type)!),
            ];
        }
    }

    /// <summary>Keeps a setting at once, where no power cut or damaged database can lose it.</summary>
    public void Keep<T>(string name, T value, JsonTypeInfo<T> type) =>
        store.Kept.Put("settings", name, JsonSerializer.Serialize(value, type));

    public T? Kept<T>(string name, JsonTypeInfo<T> type) =>
        store.Kept.Get("settings", name) is { } text ? JsonSerializer.Deserialize(text, type) : default;

    /// <summary>The names, as kind/key, of the documents that the gateway lacks, the most urgent kinds first.</summary>
    public List<string> UnsentNames()
    {
        lock (gate)
        {
            return [.. Documents.Kinds.SelectMany(kind => unsent.GetViewBetween($"{kind}/", $"{kind}0"))];
        }
    }

    public string? TextOf(string name)
    {
        lock (gate)
        {
            var (kind, key) = (name.Split('/')[0], name.Split('/')[1]);
            return gathered.GetValueOrDefault((kind, key)) ?? store.Get(kind, key);
        }
    }

    /// <summary>Notes that the gateway has a text, unless the document has changed since.</summary>
    public void MarkSent(string name, string? text)
    {
        lock (gate)
        {
            if (TextOf(name) == text && unsent.Remove(name))
            {
                gathered[(Unsent, name)] = null;
            }
        }
    }

    /// <summary>How much of a file the gateway has, and the origin that it goes by if not the usual one.</summary>
    public (long Length, string? Origin) Acknowledged(string file)
    {
        lock (gate)
        {
            return files.GetValueOrDefault(file);
        }
    }

    public void Acknowledge(string file, long length, string? origin)
    {
        lock (gate)
        {
            files[file] = (length, origin);
            gathered[(Files, $"{gatewayId} {file}")] = origin is null ? $"{length}" : $"{length} {origin}";
        }
    }

    /// <summary>Forgets a file before it is deleted: one made later under its name has not been sent.</summary>
    public void Forget(string file)
    {
        lock (gate)
        {
            files.Remove(file);
            gathered[(Files, $"{gatewayId} {file}")] = null;
            Write();
        }
    }

    /// <summary>Notes which gateway answers. One that is new has none of what the last one acknowledged.</summary>
    public void Meet(string id)
    {
        lock (gate)
        {
            if (gatewayId == id)
            {
                return;
            }

            Write();
            files.Clear();
            store.Range(Files).ForEach(row => gathered[(Files, row.Key)] = null);
            foreach (var kind in Documents.Kinds)
            {
                for (
                    var from = "";
                    store.Range(kind, from: from, most: 100) is [.., var last] page;
                    from = last.Key + "!")
                {
                    page.ForEach(row => MarkUnsent($"{kind}/{row.Key}"));
                }
            }

            Write();
            store.Kept.Put(Gateway, "id", id);
            gatewayId = id;
        }
    }

    /// <summary>Writes what has been gathered, if that is due.</summary>
    public void Tick()
    {
        lock (gate)
        {
            if (
                time.GetElapsedTime(written) >= WriteInterval
                || gathered.Values.Sum(text => text?.Length) > MostGatheredCharacters)
            {
                Write();
                store.Rest();
            }
        }
    }

    public void Write()
    {
        lock (gate)
        {
            written = time.GetTimestamp();
            if (gathered.Count > 0)
            {
                store.Put([.. gathered.Select(entry => (entry.Key.Collection, entry.Key.Key, entry.Value))]);
                gathered.Clear();
            }
        }
    }

    /// <summary>Closes the store without writing what has been gathered.</summary>
    public void Dispose() => store.Dispose();

    private void MarkUnsent(string name)
    {
        unsent.Add(name);
        gathered[(Unsent, name)] = "";
    }
}
