using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Groundhum.Formats.Sds;

/// <summary>
/// The writes that must outlive a power cut, and the room left for them. The simulator puts a disk in its place that
/// fills up and loses what was not synced.
/// </summary>
public class Disk
{
    public static Disk Real { get; } = new();

    /// <summary>Opens or creates a file at its end. A new one's name is safe on the disk when this returns.</summary>
    public virtual FileStream OpenToAppend(string path)
    {
        path = Path.GetFullPath(path);
        var fresh = new List<string>();
        for (var entry = path; !Path.Exists(entry); entry = Path.GetDirectoryName(entry)!)
        {
            fresh.Add(entry);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var stream = Open(path);
        stream.Position = stream.Length;
        fresh.ForEach(entry => SyncFolder(Path.GetDirectoryName(entry)!));
        return stream;
    }

    /// <summary>Waits until the disk has all that was written to a file.</summary>
    public virtual void Sync(FileStream stream) => stream.Flush(flushToDisk: true);

    /// <summary>Puts a small file in place so that a power cut leaves the old content or the new.</summary>
    public virtual void Replace(string path, ReadOnlySpan<byte> content)
    {
        var draft = path + ".new";
        using (var stream = OpenToAppend(draft))
        {
            stream.SetLength(0);
            stream.Write(content);
            Sync(stream);
        }

        File.Move(draft, path, overwrite: true);
        SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    public virtual void Delete(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
            SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
    }

    public virtual long FreeBytes(string folder) => new DriveInfo(folder).AvailableFreeSpace;

    protected virtual FileStream Open(string path) =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, 1 << 14);

    // A file's name survives a power cut only once its folder is on the disk too, and .NET will not open a folder.
    protected virtual void SyncFolder(string folder)
    {
        if (OperatingSystem.IsLinux() && OpenFolder(Encoding.UTF8.GetBytes(folder + '\0'), 0) is var handle and >= 0)
        {
            using var owned = new SafeFileHandle(handle, ownsHandle: true);
            RandomAccess.FlushToDisk(owned);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int OpenFolder(byte[] path, int flags);
}
