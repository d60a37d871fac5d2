namespace Groundhum.Testing;

/// <summary>Collects what the tests measure in artifacts/test-results/figures-*.txt, for docs/validation.md.</summary>
public static class Figures
{
    private static readonly Lock Gate = new();

    public static void Note(string line)
    {
        lock (Gate)
        {
            var folder = Directory.CreateDirectory(Path.Combine(Shelf.Checkout, "artifacts", "test-results"));
            File.AppendAllLines(Path.Combine(folder.FullName, $"figures-{Environment.ProcessId}.txt"), [line]);
        }
    }
}
