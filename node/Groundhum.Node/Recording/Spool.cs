using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Groundhum.Formats.Sds;
using Groundhum.Node.Capture;
using Groundhum.Node.Hardware;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>The samples up to a monotonic time are in the archive; and, if it was sure, that time in UTC.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SpoolMark(MonotonicTime ArchivedUntil, UtcTime Utc, bool IsSure);

/// <summary>
/// One boot's stretches, pulses and sentences on the disk, in numbered pages. Samples wait here for their time, in
/// memory that does not grow with the wait, and what a crash leaves here is finished at the next start.
/// </summary>
internal sealed class Spool : IDisposable
{
    public const double PageSeconds = 60;

    private const string HeaderName = "header.json";

    private readonly string folder;
    private readonly Disk disk;
    private readonly List<string> pages;
    private FileStream? written;
    private MessageWriter? writer;
    private FileStream? read;
    private MessageReader? reader;
    private int readPage = -1;

    private Spool(string folder, SpoolHeader header, Disk disk)
    {
        (this.folder, Header, this.disk) = (folder, header, disk);
        pages = [.. Directory.GetFiles(folder, "*.page").Order(StringComparer.Ordinal)];
    }

    public SpoolHeader Header { get; }

    public MessageWriter Writer => writer ?? throw new InvalidOperationException("The spool is only being read.");

    public static Spool Create(string root, SpoolHeader header, Disk disk)
    {
        var number = Folders(root).Select(Number).DefaultIfEmpty(0).Max() + 1;
        var folder = Path.Combine(root, $"{number:00000000}");
        disk.Replace(
            Path.Combine(folder, HeaderName),
            JsonSerializer.SerializeToUtf8Bytes(header, SpoolJson.Default.SpoolHeader));
        var spool = new Spool(folder, header, disk);
        spool.TurnPage();
        return spool;
    }

    /// <summary>The spools that earlier runs left, oldest first.</summary>
    public static List<string> Folders(string root) =>
        Directory.Exists(root)
            ?
            [
                .. Directory
                    .GetDirectories(root, "????????")
                    .Where(path => Path.GetFileName(path).All(char.IsAsciiDigit))
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    /// <exception cref="BadInputException">It is damaged, or from a later version.</exception>
    public static Spool Open(string folder, Disk disk)
    {
        // A cut while it was being made or deleted leaves it without samples.
        if (Directory.GetFiles(folder, "*.page").Length == 0)
        {
            return new Spool(
                folder,
                new SpoolHeader(SpoolHeader.CurrentVersion, new RecordingPlan("", 1, [], 1, [], null), 0),
                disk);
        }

        try
        {
            var header = JsonSerializer.Deserialize(
                File.ReadAllBytes(Path.Combine(folder, HeaderName)),
                SpoolJson.Default.SpoolHeader);
            return header is { Version: SpoolHeader.CurrentVersion }
                ? new Spool(folder, header, disk)
                : throw new BadInputException(
                    $"it has format {header?.Version}, and this Groundhum reads {SpoolHeader.CurrentVersion}");
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException)
        {
            throw new BadInputException(error.Message);
        }
    }

    /// <summary>Hands all that was written to the kernel, where it outlives this process.</summary>
    public void Flush()
    {
        writer?.Flush();
        written?.Flush();
    }

    /// <summary>Waits until the disk has all that was written.</summary>
    public void Sync()
    {
        Flush();
        if (written is not null)
        {
            disk.Sync(written);
        }
    }

    public void TurnPage()
    {
        Sync();
        written?.Dispose();
        pages.Add(Path.Combine(folder, $"{(pages.Count == 0 ? 1 : Number(pages[^1]) + 1):00000000}.page"));
        written = disk.OpenToAppend(pages[^1]);
        writer = new MessageWriter(written);
    }

    /// <summary>The next message not yet read, as far as they are written.</summary>
    public bool TryRead(out Message kind, out ReadOnlySpan<byte> payload)
    {
        for (var isFlushed = false; ;)
        {
            if (reader is not null && reader.TryRead(out kind, out payload))
            {
                return true;
            }

            if (readPage + 1 < pages.Count)
            {
                read?.Dispose();
                read = new FileStream(pages[++readPage], FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 15);
                reader = new MessageReader(read);
            }
            else if (written is not null && !isFlushed)
            {
                Flush();
                isFlushed = true;
            }
            else
            {
                kind = default;
                payload = default;
                return false;
            }
        }
    }

    public void Rewind()
    {
        read?.Dispose();
        (read, reader, readPage) = (null, null, -1);
    }

    /// <summary>
    /// Deletes the pages that have been read, but for the last two: a clock needs their pulses to start from.
    /// </summary>
    public void DropRead()
    {
        for (; readPage > 2; readPage--)
        {
            disk.Delete(pages[0]);
            pages.RemoveAt(0);
        }
    }

    /// <summary>What a cut in between leaves is in the archive already, and is not recorded twice.</summary>
    public void Delete()
    {
        Dispose();
        pages.ForEach(disk.Delete);
        Directory.Delete(folder, recursive: true);
    }

    public void Dispose()
    {
        read?.Dispose();
        written?.Dispose();
    }

    private static int Number(string path) =>
        int.Parse(Path.GetFileNameWithoutExtension(path), CultureInfo.InvariantCulture);
}
