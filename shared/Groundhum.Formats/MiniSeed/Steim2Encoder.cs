using System.Buffers.Binary;
using System.Numerics;

namespace Groundhum.Formats.MiniSeed;

/// <summary>Big-endian Steim-2 frames (SEED 2.4, appendix B).</summary>
internal static class Steim2Encoder
{
    // By the number of differences in a word: their width, the word's code and its top two bits.
    private static ReadOnlySpan<byte> Bits => [0, 30, 15, 10, 8, 6, 5, 4];

    private static ReadOnlySpan<byte> Codes => [0, 2, 2, 2, 1, 3, 3, 3];

    private static ReadOnlySpan<byte> Tops => [0, 1, 2, 3, 0, 0, 1, 2];

    /// <summary>Packs samples until they end, the zeroed frames are full, or a step needs more than 30 bits.</summary>
    /// <param name="previous">The sample before the first.</param>
    /// <returns>How many were packed; at least one.</returns>
    public static int Encode(ReadOnlySpan<int> samples, int previous, Span<byte> frames)
    {
        // Readers skip the first difference, so one that does not fit may be written as zero.
        previous = Width((long)samples[0] - previous) <= 30 ? previous : samples[0];
        Span<int> steps = stackalloc int[7];
        var done = 0;
        var isStuck = false;
        for (var at = 0; at < frames.Length && done < samples.Length && !isStuck; at += SteimDecoder.FrameBytes)
        {
            uint codes = 0;
            for (var index = at == 0 ? 3 : 1; index < 16 && done < samples.Length; index++)
            {
                int count = 0,
                    widest = 0;
                for (
                    var before = previous;
                    count < 7 && done + count < samples.Length;
                    before = samples[done + count++])
                {
                    var step = (long)samples[done + count] - before;
                    widest = Math.Max(widest, Width(step));
                    if (widest > Bits[count + 1])
                    {
                        break;
                    }

                    steps[count] = (int)step;
                }

                if (count == 0)
                {
                    isStuck = true;
                    break;
                }

                uint word = 0;
                foreach (var step in steps[..count])
                {
                    word = (word << Bits[count]) | ((uint)step & ((1u << Bits[count]) - 1));
                }

                BinaryPrimitives.WriteUInt32BigEndian(frames[(at + 4 * index)..], word | ((uint)Tops[count] << 30));
                codes |= (uint)Codes[count] << (30 - 2 * index);
                done += count;
                previous = samples[done - 1];
            }

            BinaryPrimitives.WriteUInt32BigEndian(frames[at..], codes);
        }

        BinaryPrimitives.WriteInt32BigEndian(frames[4..], samples[0]);
        BinaryPrimitives.WriteInt32BigEndian(frames[8..], samples[done - 1]);
        return done;
    }

    private static int Width(long step) => 65 - BitOperations.LeadingZeroCount((ulong)(step ^ (step >> 63)));
}
