using Groundhum.Formats.Sds;
using Groundhum.Storage;

namespace Groundhum.Node.Tests;

public class StoreTests
{
    private static string Text(int number) => $"{number}:{new string((char)('a' + number % 26), 40 * number)}";

    [Fact]
    public void Damage_anywhere_in_a_database_can_lose_documents_but_never_changes_one_or_keeps_it_shut()
    {
        using var scratch = new Scratch();
        using (var sound = new DocumentStore(scratch["sound.db"], 1, Disk.Real, Assert.Fail))
        {
            sound.Put([
                .. Enumerable.Range(0, 60).Select(i => (i % 2 == 0 ? "even" : "odd", $"{i:00}", (string?)Text(i))),
            ]);
        }

        var (repairs, rescued) = (0, 0);
        for (var seed = 0; seed < 150; seed++)
        {
            var (random, bytes) = (new Random(seed), File.ReadAllBytes(scratch["sound.db"]));
            var at = random.Next(bytes.Length / 8192) * 8192 + random.Next(2) * random.Next(8192);
            var part = bytes.AsSpan(at, Math.Min(bytes.Length - at, 1 << random.Next(14)));
            random.NextBytes(part);
            part[..(seed % 3 == 0 ? part.Length : 0)].Clear();
            var path = scratch.Write($"{seed}.db", seed % 5 == 0 ? bytes[..at] : bytes);
            var isRepaired = false;

            using var store = new DocumentStore(path, 1, Disk.Real, _ => isRepaired = true);
            var found = store.Range("even").Concat(store.Range("odd")).ToList();
            store.Put("even", "new", "text");

            Assert.All(found, row => Assert.Equal(Text(int.Parse(row.Key, null)), row.Text));
            Assert.Equal("text", store.Get("even", "new"));
            (repairs, rescued) = isRepaired ? (repairs + 1, rescued + found.Count) : (repairs, rescued);
        }

        Assert.InRange(repairs, 30, 150);
        Assert.InRange(rescued, 10 * repairs, 60 * repairs);
    }

    [Fact]
    public void What_is_kept_outlives_the_database()
    {
        using var scratch = new Scratch();
        using (var store = new DocumentStore(scratch["a.db"], 1, Disk.Real, Assert.Fail))
        {
            store.Kept.Put("keys", "../N01", "secret");
        }

        File.Delete(scratch["a.db"]);

        using var again = new DocumentStore(scratch["a.db"], 1, Disk.Real, Assert.Fail);
        Assert.Equal(["secret"], again.Kept.All("keys"));
    }

    [Fact]
    public void Rubbish_at_the_end_of_a_free_page_is_found_before_the_page_is_used_again()
    {
        using var scratch = new Scratch();
        using (var store = new DocumentStore(scratch["a.db"], 1, Disk.Real, Assert.Fail))
        {
            store.Put("texts", "kept", "text");
            store.Put("texts", "gone", Text(2000));
            store.Put("texts", "gone", null);
        }

        var bytes = File.ReadAllBytes(scratch["a.db"]);
        bytes.AsSpan(bytes.Length - 4096).Fill(0x55);
        var repairs = new List<string>();

        using var again = new DocumentStore(scratch.Write("a.db", bytes), 1, Disk.Real, repairs.Add);

        Assert.Contains("does not add up", Assert.Single(repairs));
        again.Put("texts", "new", Text(2000));
        Assert.Equal([("kept", "text"), ("new", Text(2000))], again.Range("texts"));
    }

    [Fact]
    public void A_fault_in_a_finalizer_of_the_database_does_not_end_the_process()
    {
        using var scratch = new Scratch();
        using var store = new DocumentStore(scratch["a.db"], 1, Disk.Real, Assert.Fail);
        using var finalized = new ManualResetEventSlim();
        var maker = new Thread(() => GC.KeepAlive(new BrokenTransaction(finalized)));
        maker.Start();
        maker.Join();

        GC.Collect();
        GC.WaitForPendingFinalizers();

        Assert.True(finalized.IsSet);
    }

    private sealed class BrokenTransaction(ManualResetEventSlim finalized)
    {
        ~BrokenTransaction()
        {
            finalized.Set();
            throw new LiteDB.LiteException(0, "the snapshot is disposed");
        }
    }
}
