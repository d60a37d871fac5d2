using System.Globalization;
using System.Runtime.ExceptionServices;
using System.Security.Cryptography;
using System.Text;
using Groundhum.Formats.Sds;
using Groundhum.Seismology;
using LiteDB;

namespace Groundhum.Storage;

/// <summary>
/// Texts by collection and key, in a LiteDB file that repairs itself. Each carries a checksum, so damage can lose a
/// document but never change one. Documents that cannot be made again are also kept as plain files, which are put in
/// place whole. Only BsonDocument is used, as LiteDB's typed mapper fails under NativeAOT. Safe for several threads.
/// </summary>
public sealed class DocumentStore : IDisposable
{
    // Above any key's characters, for the end of a range.
    private const string Last = "\uFFFD";

    private readonly Lock gate = new();
    private readonly string path;
    private readonly int version;
    private readonly Action<string> onRepair;
    private LiteDatabase? database;

    // A transaction that a damaged file has broken off throws from its finalizer, which would end the process.
    static DocumentStore() =>
        ExceptionHandling.SetUnhandledExceptionHandler(error =>
            error is LiteException || error.StackTrace?.Contains("LiteDB.", StringComparison.Ordinal) == true);

    /// <param name="onRepair">Told in words when the file was damaged.</param>
    /// <exception cref="BadInputException">A later version wrote the store.</exception>
    public DocumentStore(string path, int version, Disk disk, Action<string> onRepair)
    {
        (this.path, this.version, this.onRepair) = (path, version, onRepair);
        Kept = new KeptFiles(Path.ChangeExtension(path, ".kept"), disk);
        try
        {
            PageCheck.Require(path);
            PageCheck.Require(LogPath);
        }
        catch (InvalidDataException damage)
        {
            Repair(damage.Message);
        }

        Use(_ => 0);
    }

    /// <summary>For what a person set or a secret: little, seldom changed, and not to be lost.</summary>
    public KeptFiles Kept { get; }

    private string LogPath => Path.ChangeExtension(path, null) + "-log.db";

    /// <summary>Stores documents, or with a null text deletes them, all in one transaction.</summary>
    public void Put(IReadOnlyCollection<(string Collection, string Key, string? Text)> documents) =>
        Use(open =>
        {
            open.BeginTrans();
            foreach (var (collection, key, text) in documents)
            {
                _ = text is null
                    ? open.GetCollection(collection).Delete(key)
                    : open.GetCollection(collection)
                        .Upsert(
                            new BsonDocument
                            {
                                ["_id"] = key,
                                ["text"] = text,
                                ["sum"] = Sum(key, text),
                            });
            }

            return open.Commit();
        });

    public void Put(string collection, string key, string? text) => Put([(collection, key, text)]);

    public string? Get(string collection, string key) =>
        Use(open => open.GetCollection(collection).FindById(key) is { } row ? Checked(row).Text : null);

    /// <summary>
    /// The documents whose keys start with a prefix and are not before a key, in the order of their keys.
    /// </summary>
    public List<(string Key, string Text)> Range(
        string collection,
        string prefix = "",
        string from = "",
        int most = int.MaxValue) =>
        Use(open =>
            open.GetCollection(collection)
                .Find(Query.Between("_id", prefix + from, prefix + Last), limit: most)
                .Select(Checked)
                .ToList());

    /// <summary>
    /// Closes the file until it is next used, which is the only way to empty LiteDB's cache of pages.
    /// </summary>
    public void Rest()
    {
        lock (gate)
        {
            Close();
        }
    }

    public void Dispose() => Rest();

    private static string Sum(string key, string text) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{key}\n{text}")), 0, 8);

    private static (string Key, string Text) Checked(BsonDocument row) =>
        (row["_id"].AsString, row["text"].AsString) is ({ } key, { } text) && row["sum"].AsString == Sum(key, text)
            ? (key, text)
            : throw new InvalidDataException("a document fails its checksum");

    // Keys are compared as they are, where LiteDB would ignore case. A file that exists says so itself.
    private static LiteDatabase Open(string file) =>
        new(
            new ConnectionString
            {
                Filename = file,
                Collation = new FileInfo(file) is { Exists: true, Length: > 0 }
                    ? null
                    : new Collation(CultureInfo.InvariantCulture.LCID, CompareOptions.Ordinal),
            });

    private T Use<T>(Func<LiteDatabase, T> work)
    {
        lock (gate)
        {
            try
            {
                return work(database ??= OpenCurrent());
            }
            catch (Exception error)
                when (error is IOException and not EndOfStreamException or UnauthorizedAccessException)
            {
                // A full or failing disk is no damage. LiteDB closes itself, so it is opened anew next time.
                Close();
                throw;
            }
            catch (Exception error) when (error is not BadInputException)
            {
                Repair(error.Message);
                return work(database!);
            }
        }
    }

    private LiteDatabase OpenCurrent()
    {
        database = Open(path);
        var found = database.UserVersion;
        RefuseIfLater(found);
        if (found != version)
        {
            database.UserVersion = found == 0 ? version : throw new InvalidDataException($"it claims format {found}");
        }

        return database;
    }

    private void RefuseIfLater(int found)
    {
        if (found > version && found < version + 1000)
        {
            Close();
            throw new BadInputException($"{path} has format {found}, from a later Groundhum; this one reads {version}");
        }
    }

    private void Repair(string cause)
    {
        var rescued = Rescue();
        var found = 0;
        Attempt(() => found = database?.UserVersion ?? 0);
        RefuseIfLater(found);
        Close();
        if (File.Exists(path))
        {
            File.Move(path, path + ".damaged", overwrite: true);
        }

        File.Delete(LogPath);
        var fresh = OpenCurrent();
        foreach (var collection in rescued.GroupBy(row => row.Collection, row => row.Row))
        {
            fresh.GetCollection(collection.Key).Upsert(collection);
        }

        onRepair($"{path} was damaged ({cause}); {rescued.Count} document(s) were rescued into a new one");
    }

    private List<(string Collection, BsonDocument Row)> Rescue()
    {
        var rescued = new List<(string, BsonDocument)>();
        Close();
        Attempt(() =>
        {
            database = Open(path);
            foreach (var name in database.GetCollectionNames().ToList())
            {
                Attempt(() =>
                {
                    foreach (var row in database.GetCollection(name).FindAll())
                    {
                        Attempt(() =>
                        {
                            Checked(row);
                            rescued.Add((name, row));
                        });
                    }
                });
            }
        });
        return rescued;
    }

    private void Close()
    {
        Attempt(() => database?.Dispose());
        database = null;
    }

    // A damaged file can make LiteDB throw anything.
    private static void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            System.Diagnostics.Debug.WriteLine(error);
        }
    }
}
