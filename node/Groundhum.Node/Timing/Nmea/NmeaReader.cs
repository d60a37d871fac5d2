using System.Globalization;

namespace Groundhum.Node.Timing.Nmea;

/// <summary>Finds NMEA 0183 sentences in a byte stream that comes in any fragments. It allocates nothing.</summary>
/// <remarks>
/// Iot.Device.Bindings' sentences give their time as a DateTimeOffset, which cannot hold 23:59:60, and its parser
/// reads a stream on a thread of its own, so a run could not be replayed with each sentence's time of arrival.
/// </remarks>
public sealed class NmeaReader
{
    // The standard allows 82 characters; receivers with high-precision positions go beyond that.
    private const int LongestSentence = 160;

    // The star and two hexadecimal digits.
    private const int ChecksumLength = 3;

    private readonly byte[] line = new byte[LongestSentence];
    private int length = -1;

    /// <summary>Sentences of any type whose checksum was right.</summary>
    public long SoundSentences { get; private set; }

    public long BadChecksums { get; private set; }

    /// <summary>Sentences begun. When this moves, the latest one began in the bytes just taken.</summary>
    public long Starts { get; private set; }

    /// <summary>Takes bytes up to the end of the next sentence about time or fix, or all of them.</summary>
    public bool TryRead(ref ReadOnlySpan<byte> bytes, out NmeaSentence sentence)
    {
        for (var at = 0; at < bytes.Length; at++)
        {
            // Binary frames are not followed by their length: one damaged length would swallow a minute of sentences.
            var next = bytes[at];
            if (next == '$')
            {
                length = 0;
                Starts++;
            }
            else if (length < 0)
            {
                continue;
            }
            else if (next is >= (byte)' ' and <= (byte)'~' && length < LongestSentence)
            {
                line[length++] = next;
            }
            else
            {
                var text = line.AsSpan(0, length);
                length = -1;
                if (next is (byte)'\r' or (byte)'\n'
                    && IsSound(text)
                    && NmeaParser.TryParse(text[..^ChecksumLength], out sentence))
                {
                    bytes = bytes[(at + 1)..];
                    return true;
                }
            }
        }

        bytes = default;
        sentence = default;
        return false;
    }

    private bool IsSound(ReadOnlySpan<byte> text)
    {
        if (text.Length <= ChecksumLength || text[^ChecksumLength] != '*')
        {
            return false;
        }

        var sum = 0;
        foreach (var character in text[..^ChecksumLength])
        {
            sum ^= character;
        }

        if (byte.TryParse(text[^2..], NumberStyles.AllowHexSpecifier, null, out var stated) && stated == sum)
        {
            SoundSentences++;
            return true;
        }

        BadChecksums++;
        return false;
    }
}
