using System.Text.Json;
using Groundhum.Formats.Sds;
using Groundhum.Reports;
using Groundhum.Storage;

namespace Groundhum.Gateway.Store;

/// <summary>The gateway's database: JSON values by collection and key. Safe for several threads.</summary>
internal sealed class GatewayStore(string dataFolder, Disk disk, Action<string> onRepair) : IDisposable
{
    public const int FormatVersion = 1;

    public DocumentStore Documents { get; } =
        new(Path.Combine(dataFolder, "gateway.db"), FormatVersion, disk, onRepair);

    /// <summary>Stores what nodes can send again.</summary>
    public void Save<T>(string collection, string key, T value) =>
        Documents.Put(collection, key, JsonSerializer.Serialize(value, ReportJson.Options));

    public List<T> All<T>(string collection) => Documents.Range(collection).ConvertAll(row => Parse<T>(row.Text));

    /// <summary>Keeps what a person set, or a secret, where no power cut or damaged database can lose it.</summary>
    public void Keep<T>(string collection, string key, T value) =>
        Documents.Kept.Put(collection, key, JsonSerializer.Serialize(value, ReportJson.Options));

    public List<T> AllKept<T>(string collection) => Documents.Kept.All(collection).ConvertAll(Parse<T>);

    public void Discard(string collection, string key) => Documents.Kept.Put(collection, key, null);

    public void Dispose() => Documents.Dispose();

    private static T Parse<T>(string text) => JsonSerializer.Deserialize<T>(text, ReportJson.Options)!;
}
