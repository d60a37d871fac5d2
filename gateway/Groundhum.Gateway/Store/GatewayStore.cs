using Groundhum.Reports;
using Groundhum.Seismology;
using LiteDB;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace Groundhum.Gateway.Store;

/// <summary>The gateway's database: JSON values by collection and key, in LiteDB. Safe for several threads.</summary>
internal sealed class GatewayStore : IDisposable
{
    public const int FormatVersion = 1;

    private readonly Lock gate = new();
    private readonly LiteDatabase database;

    /// <exception cref="BadInputException">The store is damaged, or a later version wrote it.</exception>
    public GatewayStore(string dataFolder)
    {
        var path = Path.Combine(dataFolder, "gateway.db");
        try
        {
            database = new LiteDatabase(new ConnectionString { Filename = path });
        }
        catch (LiteException error)
        {
            throw new BadInputException(
                $"{path} is damaged ({error.Message}); move it aside to start anew. The archive keeps every sample, "
                    + "and surveys must be entered again");
        }

        if (database.UserVersion is var version and > FormatVersion)
        {
            database.Dispose();
            throw new BadInputException(
                $"{path} has format {version}, from a later Groundhum; this one reads {FormatVersion}");
        }

        database.UserVersion = FormatVersion;
    }

    public void Save<T>(string collection, string key, T value)
    {
        var json = JsonSerializer.Serialize(value, ReportJson.Options);
        lock (gate)
        {
            database.GetCollection(collection).Upsert(new BsonDocument { ["_id"] = key, ["json"] = json });
        }
    }

    public void Delete(string collection, string key)
    {
        lock (gate)
        {
            database.GetCollection(collection).Delete(key);
        }
    }

    public List<T> All<T>(string collection)
    {
        lock (gate)
        {
            return
            [
                .. database
                    .GetCollection(collection)
                    .FindAll()
                    .Select(row => JsonSerializer.Deserialize<T>(row["json"].AsString, ReportJson.Options)!),
            ];
        }
    }

    public void Dispose() => database.Dispose();
}
