using System.Text;
using Groundhum.Seismology;

namespace Groundhum.Formats.Tables;

/// <summary>The one place where a user's text file is decoded, however it was saved.</summary>
public static class TextFile
{
    public const int MostBytes = 1 << 20;

    /// <exception cref="BadInputException">The file is missing, too large or not text.</exception>
    public static string Read(string path)
    {
        try
        {
            using var stream = File.OpenRead(path);
            var bytes = new byte[MostBytes + 1];
            return Decode(bytes.AsSpan(0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)), path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                Directory.Exists(path) ? $"{path} is a folder, not a file"
                : File.Exists(path) ? $"{path} cannot be read: {error.Message}"
                : $"{path}: there is no such file");
        }
    }

    /// <summary>UTF-8, UTF-16 or UTF-32 with or without a mark, Shift-JIS or Windows-1252; lines end in \n.</summary>
    /// <exception cref="BadInputException">The bytes are too many or not text.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes, string source)
    {
        if (bytes.Length > MostBytes)
        {
            throw new BadInputException($"{source} is over the limit of 1 MiB for a text file");
        }

        if (bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new BadInputException($"{source} is a spreadsheet or an archive; save the table as CSV");
        }

        var text = Detect(bytes).GetString(bytes).Replace("\uFEFF", "").TrimEnd('\x1A', '\0');
        return text.Contains('\0')
            ? throw new BadInputException($"{source} is not a text file")
            : text.Replace("\r\r\n", "\n").ReplaceLineEndings("\n");
    }

    private static Encoding Detect(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => Legacy(bytes),
        };

    // Codes and numbers are ASCII in either code page, so the choice touches only titles, notes and headers.
    // Japanese comes in words of several characters; Western accents misread as it come one at a time.
    private static Encoding Legacy(ReadOnlySpan<byte> bytes)
    {
        var japanese = CodePagesEncodingProvider.Instance.GetEncoding(
            932,
            EncoderFallback.ExceptionFallback,
            new DecoderReplacementFallback("\uFFFD"))!;
        var text = japanese.GetString(bytes);
        var isJapanese =
            !text.Contains('\uFFFD') && text.Zip(text.Skip(1)).Any(c => c.First > 0x2000 && c.Second > 0x2000);
        return isJapanese ? japanese : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
