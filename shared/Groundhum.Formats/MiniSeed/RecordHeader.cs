using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.MiniSeed;

/// <summary>The fixed header and blockettes 100, 1000 and 1001 of a data record (SEED 2.4, chapter 8).</summary>
/// <param name="Start">With the time correction and the microseconds applied.</param>
/// <param name="Length">In bytes; 0 if there is no blockette 1000 to say.</param>
internal readonly record struct RecordHeader(
    ChannelId Id,
    UtcTime Start,
    double SampleRateHz,
    int Count,
    SampleEncoding Encoding,
    bool IsDataBigEndian,
    int DataOffset,
    int Length)
{
    public const byte LeapSecondFlag = 0x10;
    public const byte ClockLockedFlag = 0x20;
    public const byte ClippedFlag = 0x02;
    public const byte TimeQuestionableFlag = 0x80;
    public const int FixedLength = 48;
    public const int LongestRecord = 1 << 20;

    private const int ShortestRecord = 64;
    private const byte CorrectionApplied = 0x02;

    private static readonly SearchValues<byte> SequenceBytes = SearchValues.Create("0123456789 \0"u8);

    public SampleQuality Quality { get; init; }

    /// <summary>False for logs and for records that only carry blockettes.</summary>
    public bool HasSamples => Count > 0 && SampleRateHz > 0 && Encoding != SampleEncoding.Text;

    /// <summary>Whether a data record seems to start here: a sequence number, a quality letter and a time.</summary>
    public static bool IsAt(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= FixedLength
        && bytes[6] is (byte)'D' or (byte)'R' or (byte)'Q' or (byte)'M'
        && bytes[7] is (byte)' ' or 0
        && !bytes[..6].ContainsAnyExcept(SequenceBytes)
        && bytes[24] < 24
        && bytes[25] < 60
        && bytes[26] <= 60
        && (IsDate(bytes, bigEndian: true) || IsDate(bytes, bigEndian: false));

    /// <summary>Reads a header for which <see cref="IsAt"/> holds.</summary>
    /// <param name="likely">The channel of the record before, whose strings can be reused.</param>
    /// <returns>What is wrong with it, or null.</returns>
    public static string? Parse(ReadOnlySpan<byte> bytes, ChannelId likely, out RecordHeader header)
    {
        // Some days of 2056 read alike both ways; the first blockette's offset is small only the right way.
        var big = IsDate(bytes, bigEndian: true) && (!IsDate(bytes, bigEndian: false) || bytes[46] <= bytes[47]);
        var seconds = (bytes[24] * 60 + bytes[25]) * 60 + bytes[26];
        var tenthsOfMs = U16(bytes, 28, big) + ((bytes[36] & CorrectionApplied) == 0 ? (long)I32(bytes, 40, big) : 0);
        var start =
            UtcTime.StartOf(new DateOnly(U16(bytes, 20, big), 1, 1)).Nanoseconds
            + (U16(bytes, 22, big) - 1) * UtcTime.NanosecondsPerDay
            + seconds * UtcTime.NanosecondsPerSecond
            + tenthsOfMs * 100_000;
        var id = new ChannelId(
            Code(bytes.Slice(18, 2), likely.Network),
            Code(bytes.Slice(8, 5), likely.Station),
            Code(bytes.Slice(13, 2), likely.Location),
            Code(bytes.Slice(15, 3), likely.Channel));
        var rate = SampleRateCode.Decode((short)U16(bytes, 32, big), (short)U16(bytes, 34, big));

        // Without blockette 1000, libmseed takes the data for big-endian Steim-1, the default of full SEED.
        header = new(
            id,
            new UtcTime(start),
            rate,
            U16(bytes, 30, big),
            SampleEncoding.Steim1,
            true,
            U16(bytes, 44, big),
            0);
        header = header with
        {
            Quality = new SampleQuality(
                IsClockLocked: (bytes[37] & ClockLockedFlag) != 0,
                IsTimeDoubtful: (bytes[38] & TimeQuestionableFlag) != 0,
                IsClipped: (bytes[38] & ClippedFlag) != 0,
                HasLeapSecond: (bytes[36] & LeapSecondFlag) != 0),
        };
        for (int at = U16(bytes, 46, big), floor = FixedLength; at != 0; floor = at + 4, at = U16(bytes, at + 2, big))
        {
            if (at < floor || at + 8 > bytes.Length || (header.Length > 0 && at + 8 > header.Length))
            {
                return "its blockettes point outside it";
            }

            switch (U16(bytes, at, big))
            {
                case 100:
                    // The float rounds rates such as 800/7, which the nominal pair holds exactly.
                    var actual = BitConverter.Int32BitsToSingle(I32(bytes, at + 4, big));
                    header = header with { SampleRateHz = actual == (float)rate || actual == 0 ? rate : actual };
                    break;
                case 1000 when bytes[at + 6] > 20 || 1 << bytes[at + 6] < ShortestRecord:
                    return $"it claims a length of 2^{bytes[at + 6]} bytes, outside {ShortestRecord} B to 1 MiB";
                case 1000:
                    header = header with
                    {
                        Encoding = (SampleEncoding)bytes[at + 4],
                        IsDataBigEndian = bytes[at + 5] != 0,
                        Length = 1 << bytes[at + 6],
                    };
                    break;
                case 1001:
                    header = header with
                    {
                        Start = new UtcTime(start + (sbyte)bytes[at + 5] * 1000L),
                        Quality = header.Quality with { TimingPercent = bytes[at + 4] },
                    };
                    break;
            }
        }

        return bytes[8..20].ContainsAnyInRange((byte)1, (byte)31)
            || bytes[8..20].ContainsAnyInRange((byte)127, (byte)255)
                ? "its station or channel code is not text"
            : header.SampleRateHz is not (0 or (>= 1e-5 and <= 1e6))
                ? $"its sample rate, {header.SampleRateHz} Hz, is outside 0.00001 Hz to 1 MHz"
            : header.HasSamples && header.Start.Nanoseconds + header.Count / header.SampleRateHz * 1e9 > 9e18
                ? "its samples run past the year 2255"
            : null;
    }

    private static bool IsDate(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        U16(bytes, 20, bigEndian) is >= 1900 and <= 2100 && U16(bytes, 22, bigEndian) is >= 1 and <= 366;

    private static string Code(ReadOnlySpan<byte> field, string? likely)
    {
        var code = field.Trim(" \0"u8);
        return likely is not null && Ascii.Equals(code, likely) ? likely : System.Text.Encoding.ASCII.GetString(code);
    }

    private static ushort U16(ReadOnlySpan<byte> bytes, int at, bool bigEndian) =>
        bigEndian
            ? BinaryPrimitives.ReadUInt16BigEndian(bytes[at..])
            : BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    private static int I32(ReadOnlySpan<byte> bytes, int at, bool bigEndian) =>
        bigEndian
            ? BinaryPrimitives.ReadInt32BigEndian(bytes[at..])
            : BinaryPrimitives.ReadInt32LittleEndian(bytes[at..]);
}
