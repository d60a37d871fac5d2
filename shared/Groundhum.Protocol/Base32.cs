namespace Groundhum.Protocol;

/// <summary>Bytes as text that a person can read out and type: groups of four, without I, L, O and U.</summary>
public static class Base32
{
    private const string Digits = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

    /// <summary>Writes the first 5 × <paramref name="digits"/> bits.</summary>
    public static string Write(ReadOnlySpan<byte> bytes, int digits)
    {
        var values = new int[digits];
        for (var bit = 0; bit < 5 * digits; bit++)
        {
            values[bit / 5] = (values[bit / 5] << 1) | ((bytes[bit / 8] >> (7 - (bit % 8))) & 1);
        }

        return string.Join('-', values.Select(value => Digits[value]).Chunk(4).Select(group => new string(group)));
    }

    /// <returns>Null unless the text holds exactly that many bytes. Case, spaces and hyphens do not count.</returns>
    public static byte[]? Read(string text, int length)
    {
        var values = text.ToUpperInvariant()
            .Where(letter => letter is not ('-' or ' '))
            .Select(letter => Digits.IndexOf(letter switch { 'O' => '0', 'I' or 'L' => '1', _ => letter }))
            .ToArray();
        if (5 * values.Length != 8 * length || values.Contains(-1))
        {
            return null;
        }

        var bytes = new byte[length];
        for (var bit = 0; bit < 8 * length; bit++)
        {
            bytes[bit / 8] = (byte)((bytes[bit / 8] << 1) | ((values[bit / 5] >> (4 - (bit % 5))) & 1));
        }

        return bytes;
    }
}
