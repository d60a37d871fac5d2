using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.MiniSeed;

/// <summary>Bytes that could not be read as a record.</summary>
/// <param name="IsCut">
/// The stream ended inside the record; in a file that is being written, the rest may follow.
/// </param>
public sealed record Damage(long Offset, string Cause, bool IsCut = false);

/// <summary>
/// Reads miniSEED 2 records from a stream, in constant memory. After damage it finds the next record, wherever that
/// starts. Padding, logs and the control headers of full SEED are passed over.
/// </summary>
/// <param name="origin">The offset in its file at which the stream stands.</param>
public sealed class MiniSeedReader(Stream stream, Action<Damage> onDamage, long origin = 0)
{
    // Enough to hold the blockettes of nearly every record; a live stream is never asked for more than one record.
    private const int HeaderBytes = 128;

    private readonly ByteWindow window = new(stream, origin);
    private double[] samples = [];
    private RecordHeader header;

    public ChannelId Id => header.Id;

    public UtcTime Start => header.Start;

    public double SampleRateHz => header.SampleRateHz;

    public SampleQuality Quality => header.Quality;

    /// <summary>Valid until the next call of <see cref="Read"/>.</summary>
    public ReadOnlySpan<double> Samples => samples.AsSpan(0, header.Count);

    /// <summary>Where the current record starts.</summary>
    public long Offset { get; private set; }

    /// <summary>Where the next record would start; after a cut record, where that one does.</summary>
    public long Position => window.Position;

    /// <summary>Moves to the next sound record with samples.</summary>
    /// <returns>False at the end of the stream.</returns>
    public bool Read()
    {
        while (window.Peek(HeaderBytes) is { IsEmpty: false } head)
        {
            Offset = window.Position;
            if (!RecordHeader.IsAt(head))
            {
                if (head.Length < RecordHeader.FixedLength && head.ContainsAnyExcept(" \0\r\n"u8))
                {
                    return Cut($"the file ends with {head.Length} bytes that are no whole record");
                }

                if (!SkipToNextRecord(IsControlHeader(head)))
                {
                    onDamage(new Damage(Offset, $"{window.Position - Offset} bytes are not a miniSEED record"));
                }

                continue;
            }

            var fault = ReadHeader();
            if (fault is not null && window.Peek(HeaderBytes).Length < HeaderBytes)
            {
                return Cut("it is cut short within its header");
            }

            var record = fault is null ? window.Peek(header.Length) : default;
            if (fault is null && record.Length < header.Length)
            {
                fault = $"it is cut short, at {record.Length} of {header.Length} bytes";
                if (!HoldsAnotherRecord(record))
                {
                    return Cut(fault);
                }
            }

            fault ??= header.HasSamples ? Decode(record[..header.Length]) : null;
            if (fault is not null)
            {
                onDamage(new Damage(Offset, fault));
                SkipToNextRecord(isFiller: false);
                continue;
            }

            window.Skip(header.Length);
            if (header.HasSamples)
            {
                return true;
            }
        }

        return false;
    }

    // A full SEED volume opens with a volume header, and its other headers follow without a data record between.
    internal static bool IsControlHeader(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= 11
        && !bytes[..6].ContainsAnyExceptInRange((byte)'0', (byte)'9')
        && bytes[6] is (byte)'V' or (byte)'A' or (byte)'S' or (byte)'T'
        && bytes[7] == ' '
        && !bytes[8..11].ContainsAnyExceptInRange((byte)'0', (byte)'9');

    private static bool HoldsAnotherRecord(ReadOnlySpan<byte> bytes)
    {
        for (var at = 1; at + RecordHeader.FixedLength <= bytes.Length; at++)
        {
            if (RecordHeader.IsAt(bytes[at..]))
            {
                return true;
            }
        }

        return false;
    }

    private bool Cut(string cause)
    {
        onDamage(new Damage(Offset, cause, IsCut: true));
        return false;
    }

    private string? ReadHeader()
    {
        var fault = RecordHeader.Parse(window.Peek(HeaderBytes), header.Id, out header);
        if (fault is not null)
        {
            // Its blockettes may lie farther in.
            fault = RecordHeader.Parse(window.Peek(Math.Max(header.Length, 1 << 12)), header.Id, out header);
        }

        if (fault is null && header.Length == 0)
        {
            // With no blockette 1000, a record ends where the next one or the stream does.
            var length = 128;
            while (length < 1 << 16
                && window.Peek(length + RecordHeader.FixedLength) is var bytes
                && bytes.Length > length
                && !RecordHeader.IsAt(bytes[length..]))
            {
                length *= 2;
            }

            header = header with { Length = length };
        }

        return fault;
    }

    private string? Decode(ReadOnlySpan<byte> record)
    {
        if (samples.Length < header.Count)
        {
            samples = new double[Math.Max(header.Count, 2 * samples.Length)];
        }

        // Plain numbers carry no check value: a record that was cut would swallow the start of the next as samples.
        return header.Encoding is not (SampleEncoding.Steim1 or SampleEncoding.Steim2) && HoldsAnotherRecord(record)
            ? "it is cut short, and another record starts inside it"
            : SampleDecoder.Decode(header, record, samples.AsSpan(0, header.Count));
    }

    // Returns whether all that was skipped is filler: control headers, padding, or the blank "noise" records of SEED.
    private bool SkipToNextRecord(bool isFiller)
    {
        var isBlank = true;
        ReadOnlySpan<byte> head = window.Peek(1);
        do
        {
            isBlank &= head[0] is (byte)' ' or 0 or (>= (byte)'0' and <= (byte)'9') or (byte)'\r' or (byte)'\n';
            window.Skip(1);
            head = window.Peek(RecordHeader.FixedLength);
        }
        while (!head.IsEmpty && !RecordHeader.IsAt(head));
        return isFiller || isBlank;
    }
}
