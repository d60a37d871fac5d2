using System.Buffers.Binary;

namespace Groundhum.Formats.MiniSeed;

/// <summary>The samples of a record, in any encoding that is read.</summary>
internal static class SampleDecoder
{
    /// <returns>What is wrong with the record, or null.</returns>
    public static string? Decode(in RecordHeader header, ReadOnlySpan<byte> record, Span<double> samples)
    {
        if (header.DataOffset < RecordHeader.FixedLength || header.DataOffset >= record.Length)
        {
            return "its samples start outside it";
        }

        var data = record[header.DataOffset..];
        if (header.Encoding is SampleEncoding.Steim1 or SampleEncoding.Steim2)
        {
            return SteimDecoder.Decode(data, header.Encoding == SampleEncoding.Steim2, header.IsDataBigEndian, samples);
        }

        var size = header.Encoding switch
        {
            SampleEncoding.Int16 => 2,
            SampleEncoding.Int24 => 3,
            SampleEncoding.Int32 or SampleEncoding.Float32 => 4,
            SampleEncoding.Float64 => 8,
            _ => 0,
        };
        if (size == 0)
        {
            return $"its encoding, number {(int)header.Encoding}, is not one of Steim-1, Steim-2, integer or float";
        }

        if (samples.Length * size > data.Length)
        {
            return $"it claims {samples.Length} samples but has room for {data.Length / size}";
        }

        Span<byte> padded = stackalloc byte[8];
        for (var i = 0; i < samples.Length; i++)
        {
            // Eight bytes are read at once, and shifted so that the sample's highest bit is on top.
            scoped var bytes = data[(i * size)..];
            if (bytes.Length < 8)
            {
                bytes.CopyTo(padded);
                bytes = padded;
            }

            var top = header.IsDataBigEndian
                ? BinaryPrimitives.ReadInt64BigEndian(bytes)
                : BinaryPrimitives.ReadInt64LittleEndian(bytes) << (64 - 8 * size);
            samples[i] = header.Encoding switch
            {
                SampleEncoding.Float64 => BitConverter.Int64BitsToDouble(top),
                SampleEncoding.Float32 => BitConverter.Int32BitsToSingle((int)(top >> 32)),
                _ => (double)(top >> (64 - 8 * size)),
            };
        }

        return null;
    }
}
