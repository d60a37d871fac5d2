using System.Buffers.Binary;

namespace Groundhum.Formats.MiniSeed;

/// <summary>
/// Steim-1 and Steim-2 (SEED 2.4, appendix B): frames of sixteen words, the first of which says in two bits per word
/// how the differences are packed. The first frame also holds the first and the last sample.
/// </summary>
internal static class SteimDecoder
{
    public const int FrameBytes = 64;

    /// <returns>What is wrong with the frames, or null.</returns>
    public static string? Decode(ReadOnlySpan<byte> frames, bool isSteim2, bool bigEndian, Span<double> samples)
    {
        if (frames.Length < FrameBytes)
        {
            return "it has no room for its samples";
        }

        Span<int> differences = stackalloc int[15 * 7];
        var (value, last) = (Word(frames, 1, bigEndian), Word(frames, 2, bigEndian));
        var done = 0;
        for (var at = 0; at + FrameBytes <= frames.Length && done < samples.Length; at += FrameBytes)
        {
            var frame = frames.Slice(at, FrameBytes);
            var codes = Word(frame, 0, bigEndian);
            var found = 0;
            for (var index = at == 0 ? 3 : 1; index < 16 && done + found < samples.Length; index++)
            {
                var code = (codes >> (30 - 2 * index)) & 3;
                var word = Word(frame, index, bigEndian);
                var (count, bits) = (code, isSteim2, (uint)word >> 30) switch
                {
                    (0, _, _) => (0, 0),
                    (1, _, _) => (4, 8),
                    (2, false, _) => (2, 16),
                    (3, false, _) => (1, 32),
                    (2, true, 1) => (1, 30),
                    (2, true, 2) => (2, 15),
                    (2, true, 3) => (3, 10),
                    (3, true, 0) => (5, 6),
                    (3, true, 1) => (6, 5),
                    (3, true, 2) => (7, 4),
                    _ => (-1, 0),
                };
                if (count < 0)
                {
                    return "its Steim-2 frames hold an undefined code";
                }

                // Bytes and half-words keep their order in memory, so a little-endian word has the first one lowest.
                var lowestFirst = !bigEndian && bits is 8 or 16;
                for (var i = 0; i < count; i++)
                {
                    var above = 32 - bits * (lowestFirst ? i + 1 : count - i);
                    differences[found++] = (word << above) >> (32 - bits);
                }
            }

            for (var i = 0; i < found && done < samples.Length; i++)
            {
                // The very first difference refers to the record before, and is not needed.
                value += done == 0 ? 0 : differences[i];
                samples[done++] = value;
            }
        }

        return done < samples.Length ? $"it claims {samples.Length} samples but holds {done}"
            : value != last ? $"its samples end on {value}, not on its check value {last}"
            : null;
    }

    private static int Word(ReadOnlySpan<byte> frame, int index, bool bigEndian) => bigEndian
        ? BinaryPrimitives.ReadInt32BigEndian(frame[(4 * index)..])
        : BinaryPrimitives.ReadInt32LittleEndian(frame[(4 * index)..]);
}
