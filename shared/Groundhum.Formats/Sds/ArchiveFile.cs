using System.Runtime.InteropServices;
using System.Text;
using Groundhum.Formats.MiniSeed;

namespace Groundhum.Formats.Sds;

/// <summary>The files of an archive that this project writes: whole records, only ever appended.</summary>
public static class ArchiveFile
{
    /// <summary>The day files that stand in their proper places in an archive.</summary>
    public static IEnumerable<SdsFile> In(string root) =>
        Directory
            .EnumerateFiles(root, "*", SearchOption.AllDirectories)
            .Select(path =>
                SdsFile.Parse(Path.GetFileName(path)) is { } file && file.PathIn(root) == path ? file : null)
            .OfType<SdsFile>();

    /// <summary>The length of a file's whole records; 0 if it does not exist.</summary>
    public static long WholeLength(string path) =>
        new FileInfo(path) is { Exists: true } file ? file.Length - file.Length % MiniSeedWriter.RecordBytes : 0;

    /// <summary>
    /// Opens or creates a file, placed after its last whole record so that a torn one is written over.
    /// </summary>
    public static FileStream OpenToAppend(string path)
    {
        path = Path.GetFullPath(path);
        var fresh = new List<string>();
        for (var entry = path; !Path.Exists(entry); entry = Path.GetDirectoryName(entry)!)
        {
            fresh.Add(entry);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, 1 << 14);
        stream.Position = WholeLength(path);
        fresh.ForEach(entry => SyncFolder(Path.GetDirectoryName(entry)!));
        return stream;
    }

    /// <summary>Puts a small file in place so that a power cut leaves the old content or the new.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        var draft = path + ".new";
        using (var stream = OpenToAppend(draft))
        {
            stream.SetLength(0);
            stream.Write(content);
            stream.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
        SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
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

    // A new file survives a power cut only once its folder is on the disk too, and .NET will not open a folder.
    private static void SyncFolder(string folder)
    {
        if (OperatingSystem.IsLinux() && Open(Encoding.UTF8.GetBytes(folder + '\0'), 0) is var handle and >= 0)
        {
            using var owned = new Microsoft.Win32.SafeHandles.SafeFileHandle(handle, ownsHandle: true);
            RandomAccess.FlushToDisk(owned);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
