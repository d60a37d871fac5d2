using Groundhum.Protocol;
using Groundhum.Seismology;
using LiteDB;
using Microsoft.Extensions.Logging;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace Groundhum.Node.Store;

/// <summary>
/// The node's summaries and sync state, in LiteDB. Nothing here is needed to keep a sample: without it the node
/// offers its whole archive again. Only BsonDocument is used, as LiteDB's typed mapper fails under NativeAOT.
/// </summary>
internal sealed class NodeStore : IDisposable
{
    public const int FormatVersion = 1;

    private readonly LiteDatabase database;

    private NodeStore(string path)
    {
        database = new LiteDatabase(new ConnectionString { Filename = path });
        try
        {
            if (database.UserVersion > FormatVersion)
            {
                throw new BadInputException(
                    $"{path} has format {database.UserVersion}, from a later Groundhum; this one reads {FormatVersion}"
                );
            }

            database.UserVersion = FormatVersion;
            Acknowledged = Files
                .FindAll()
                .ToDictionary(file => file["_id"].AsString, file => file["acknowledged"].AsInt64);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>For each archive file by name, how many bytes the gateway has acknowledged.</summary>
    public Dictionary<string, long> Acknowledged { get; }

    private ILiteCollection<BsonDocument> Files => database.GetCollection("files");

    private ILiteCollection<BsonDocument> Summaries => database.GetCollection("summaries");

    private ILiteCollection<BsonDocument> Settings => database.GetCollection("settings");

    /// <summary>Opens the store; a damaged one is set aside, for it must not keep the node from recording.</summary>
    /// <exception cref="BadInputException">A later version wrote the store.</exception>
    public static NodeStore Open(string dataFolder, ILogger log)
    {
        var path = Path.Combine(dataFolder, "node.db");
        try
        {
            return new NodeStore(path);
        }
        catch (Exception error) when (error is not (BadInputException or IOException or UnauthorizedAccessException))
        {
            var aside = path + ".damaged";
            File.Move(path, aside, overwrite: true);
            File.Delete(Path.Combine(dataFolder, "node-log.db"));
            log.StoreReplaced(path, error.Message, aside);
            return new NodeStore(path);
        }
    }

    public void Acknowledge(string file, long length, string? origin = null)
    {
        Files.Upsert(
            new BsonDocument
            {
                ["_id"] = file,
                ["acknowledged"] = length,
                ["origin"] = origin ?? OriginOf(file),
            });
        Acknowledged[file] = length;
    }

    /// <summary>The origin that a file goes by, if it is not the usual one.</summary>
    public string? OriginOf(string file) => Files.FindById(file)?["origin"].AsString;

    /// <summary>Notes which gateway answers. One that is new has none of what the last one acknowledged.</summary>
    public void Meet(string gatewayId)
    {
        if (Settings.FindById("gateway")?["id"].AsString != gatewayId)
        {
            Files.DeleteAll();
            Acknowledged.Clear();
            foreach (var summary in Summaries.FindAll().ToList())
            {
                summary["sent"] = false;
                Summaries.Update(summary);
            }

            Settings.Upsert(new BsonDocument { ["_id"] = "gateway", ["id"] = gatewayId });
        }
    }

    public void Save(StationSummary summary, bool isSent) =>
        Summaries.Upsert(
            new BsonDocument
            {
                ["_id"] = summary.StartUtc.ToString(),
                ["sent"] = isSent,
                ["json"] = JsonSerializer.Serialize(summary, WireJson.Default.StationSummary),
            });

    public List<StationSummary> UnsentSummaries() =>
        [
            .. Summaries
                .Find("$.sent = false")
                .Select(summary =>
                    JsonSerializer.Deserialize(summary["json"].AsString, WireJson.Default.StationSummary)!),
        ];

    public void Dispose() => database.Dispose();
}
