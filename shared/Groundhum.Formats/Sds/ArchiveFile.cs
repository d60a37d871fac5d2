using Groundhum.Formats.MiniSeed;

namespace Groundhum.Formats.Sds;

/// <summary>The files of an archive that this project writes: whole records, only ever appended.</summary>
public static class ArchiveFile
{
    private const int Record = MiniSeedWriter.RecordBytes;

    /// <summary>The day files that stand in their proper places in an archive.</summary>
    public static IEnumerable<SdsFile> In(string root) =>
        Directory
            .EnumerateFiles(root, "*", SearchOption.AllDirectories)
            .Select(path =>
                SdsFile.Parse(Path.GetFileName(path)) is { } file && file.PathIn(root) == path ? file : null)
            .OfType<SdsFile>();

    /// <summary>The length of a file's whole records; 0 if it does not exist.</summary>
    public static long WholeLength(string path) =>
        new FileInfo(path) is { Exists: true } file ? file.Length - file.Length % Record : 0;

    /// <summary>
    /// Opens or creates a file, placed after its last whole record so that a torn one is written over.
    /// </summary>
    public static FileStream OpenToAppend(string path, Disk disk)
    {
        var stream = disk.OpenToAppend(path);
        stream.Position -= stream.Position % Record;
        return stream;
    }

    /// <summary>Reads bytes that are known to be in a file.</summary>
    public static byte[] Read(string path, long offset, int count)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        var bytes = new byte[count];
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static bool IsSound(byte[] record) => new MiniSeedReader(new MemoryStream(record), _ => { }).Read();

    /// <summary>
    /// Cuts off the end of a file as far as a power cut has left no sound records there, and waits until the disk has
    /// the rest: a process that was killed may have left it only in memory.
    /// </summary>
    /// <returns>How many bytes went.</returns>
    public static long Repair(string path, Disk disk)
    {
        var (before, length) = (new FileInfo(path).Length, WholeLength(path));
        while (length > 0 && !IsSound(Read(path, length - Record, Record)))
        {
            length -= Record;
        }

        using (var stream = disk.OpenToAppend(path))
        {
            if (length < before)
            {
                stream.SetLength(length);
            }

            disk.Sync(stream);
        }

        if (length == 0)
        {
            disk.Delete(path);
        }

        return before - length;
    }
}
