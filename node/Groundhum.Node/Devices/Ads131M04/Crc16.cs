namespace Groundhum.Node.Devices.Ads131M04;

/// <summary>CRC-16 with polynomial 0x1021 and seed 0xFFFF, taken a 24-bit word at a time.</summary>
internal static class Crc16
{
    // What a byte adds to the CRC when it is followed by none, one and two more.
    private static readonly ushort[] Table = [.. Enumerable.Range(0, 3 * 256).Select(Entry)];

    public static int OfWords(ReadOnlySpan<byte> words)
    {
        var (crc, table) = (0xFFFF, Table);
        for (var i = 0; i + 2 < words.Length; i += 3)
        {
            crc = table[512 + (words[i] ^ crc >> 8)] ^ table[256 + (words[i + 1] ^ crc & 0xFF)] ^ table[words[i + 2]];
        }

        return crc;
    }

    private static ushort Entry(int place)
    {
        var crc = (place & 0xFF) << 8;
        for (var bit = 0; bit < 8 * (1 + place / 256); bit++)
        {
            crc = (crc & 0x8000) == 0 ? crc << 1 : crc << 1 ^ 0x1021;
        }

        return (ushort)crc;
    }
}
