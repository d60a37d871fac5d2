namespace Groundhum.Seismology.Arrays;

/// <summary>A set of window numbers, at about a bit each.</summary>
internal sealed class IndexSet
{
    private readonly Dictionary<long, ulong> words = [];

    public int Count => words.Values.Sum(System.Numerics.BitOperations.PopCount);

    public bool Contains(long index) => (words.GetValueOrDefault(index >> 6) & Bit(index)) != 0;

    /// <returns>Whether the number was new.</returns>
    public bool Add(long index)
    {
        var word = words.GetValueOrDefault(index >> 6);
        words[index >> 6] = word | Bit(index);
        return (word & Bit(index)) == 0;
    }

    private static ulong Bit(long index) => 1UL << (int)(index & 63);
}
