using System.Buffers.Binary;

namespace Groundhum.Storage;

/// <summary>
/// Finds the damage that LiteDB 5 does not: it trusts the table of slots at the end of a page, and searches one that
/// holds rubbish for ever. The table must agree with the counts in the page's header.
/// </summary>
internal static class PageCheck
{
    private const int PageBytes = 8192;
    private const int SlotBytes = 4;
    private const int TypeAt = 4;
    private const int ItemsAt = 23;
    private const int UsedBytesAt = 24;
    private const int HighestSlotAt = 30;
    private const byte NoSlot = byte.MaxValue;

    private enum PageType : byte
    {
        Empty = 0,
        Index = 3,
        Data = 4,
    }

    /// <exception cref="InvalidDataException">A page is damaged.</exception>
    public static void Require(string path)
    {
        if (!File.Exists(path))
        {
            return;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        var page = new byte[PageBytes];
        for (var number = 0; file.ReadAtLeast(page, PageBytes, throwOnEndOfStream: false) == PageBytes; number++)
        {
            if ((PageType)page[TypeAt] is PageType.Empty or PageType.Index or PageType.Data && !AddsUp(page))
            {
                throw new InvalidDataException($"page {number} of {Path.GetFileName(path)} does not add up");
            }
        }
    }

    private static bool AddsUp(ReadOnlySpan<byte> page)
    {
        var (items, bytes) = (0, 0);

        // A page with no slots must have its first one free.
        for (var slot = page[HighestSlotAt] is var last and not NoSlot ? last : 0; slot >= 0; slot--)
        {
            var entry = page[(PageBytes - SlotBytes * (slot + 1))..];
            if (BinaryPrimitives.ReadUInt16LittleEndian(entry[2..]) != 0)
            {
                (items, bytes) = (items + 1, bytes + BinaryPrimitives.ReadUInt16LittleEndian(entry));
            }
        }

        return items == page[ItemsAt] && bytes == BinaryPrimitives.ReadUInt16LittleEndian(page[UsedBytesAt..]);
    }
}
