using System.Text;
using Groundhum.Formats.Sds;

namespace Groundhum.Storage;

/// <summary>
/// Texts by collection and key, a file each, readable only by their owner. One is on the disk when
/// <see cref="Put"/> returns, and a power cut leaves the old text or the new.
/// </summary>
public sealed class KeptFiles(string folder, Disk disk)
{
    private const string Suffix = ".json";

    private readonly Lock gate = new();

    /// <param name="key">
    /// Any text of up to 100 bytes; it is written in hexadecimal, so it cannot steer the path.
    /// </param>
    /// <param name="text">Null deletes.</param>
    public void Put(string collection, string key, string? text)
    {
        lock (gate)
        {
            if (!OperatingSystem.IsWindows())
            {
                Directory.CreateDirectory(
                    folder,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            }

            if (text is null)
            {
                disk.Delete(PathOf(collection, key));
            }
            else
            {
                disk.Replace(PathOf(collection, key), Encoding.UTF8.GetBytes(text));
            }
        }
    }

    public string? Get(string collection, string key) =>
        PathOf(collection, key) is var path && File.Exists(path) ? File.ReadAllText(path) : null;

    public List<string> All(string collection) =>
        Directory.Exists(folder)
            ?
            [
                .. Directory
                    .GetFiles(folder, $"{collection}.*{Suffix}")
                    .Order(StringComparer.Ordinal)
                    .Select(File.ReadAllText),
            ]
            : [];

    private string PathOf(string collection, string key) =>
        Path.Combine(folder, $"{collection}.{Convert.ToHexStringLower(Encoding.UTF8.GetBytes(key))}{Suffix}");
}
