using Groundhum.Formats.MiniSeed;
using Groundhum.Formats.Sds;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats;

/// <summary>The runs of samples in one file.</summary>
public sealed record RecordingFile(string Path, IReadOnlyList<ISampleRun> Runs);

/// <summary>The recordings in some files and folders, told by content and read on demand.</summary>
public sealed record Recordings(IReadOnlyList<RecordingFile> Files, IReadOnlyList<DataWarning> Warnings)
{
    private static readonly string[] RecordingSuffixes = [".mseed", ".miniseed", ".msd", ".seed", ".ms"];

    /// <summary>
    /// Searches folders recursively and passes over other kinds of file. A file named on its own, or named like a
    /// recording, is reported if it is not one.
    /// </summary>
    /// <exception cref="BadInputException">A path does not exist, or there are no samples at all.</exception>
    public static Recordings Open(params IEnumerable<string> paths)
    {
        var cache = new SampleCache();
        var files = new List<RecordingFile>();
        var warnings = new List<DataWarning>();
        var found = paths.SelectMany(Expand).DistinctBy(file => Path.GetFullPath(file.Path)).ToList();
        var sensors = SensorLog.Read(
            found.Select(file => SensorFolderOf(file.Path)).OfType<string>().Distinct().SelectMany(SensorLog.FilesIn),
            warnings);
        foreach (var (path, isNamed) in found)
        {
            try
            {
                if (WhyNotARecording(path) is { } cause)
                {
                    if (
                        isNamed || RecordingSuffixes.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                    )
                    {
                        warnings.Add(Unread(path, cause));
                    }

                    continue;
                }

                var file = new MiniSeedFile(path, cache).Scan();
                warnings.AddRange(file.Warnings);
                files.Add(new RecordingFile(path, [.. SensorLog.Attach(file.Runs, sensors)]));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                warnings.Add(Unread(path, $"cannot be read: {error.Message}"));
            }
        }

        return files.Exists(file => file.Runs.Count > 0)
            ? new Recordings(files, warnings)
            : throw new BadInputException(
                warnings.Count > 0
                    ? string.Join("\n  ", warnings.Take(10).Select(warning => warning.Message))
                    : $"there are no miniSEED 2 samples in {string.Join(", ", paths)}");
    }

    /// <exception cref="BadInputException">No sample lies in the span.</exception>
    public IReadOnlyList<Channel> Channels(UtcSpan span)
    {
        var runs = Files.SelectMany(file => file.Runs).ToList();
        var channels = Channel.Assemble(runs, span);
        return channels.Count > 0
            ? channels
            : throw new BadInputException(
                $"there are no samples in the time asked for; the data runs from {runs.Min(run => run.Start)} "
                    + $"to {runs.Max(run => run.Start.AddSeconds(run.Count / run.SampleRateHz))}");
    }

    // A file of an SDS tree lies four folders down in its archive.
    private static string? SensorFolderOf(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder && folder.EndsWith(".D", StringComparison.Ordinal)
            ? SensorLog.Beside(Path.Combine(folder, "..", "..", "..", ".."))
            : null;

    private static IEnumerable<(string Path, bool IsNamed)> Expand(string path)
    {
        if (File.Exists(path))
        {
            return [(path, true)];
        }

        return Directory.Exists(path)
            ? FilesUnder(path, []).Order(StringComparer.Ordinal).Select(file => (file, false))
            : throw new BadInputException($"{path}: there is no such file or folder");
    }

    // Hidden files are skipped: they are the litter of file managers, such as the "._" twins that macOS leaves.
    private static IEnumerable<string> FilesUnder(string folder, HashSet<string> visited)
    {
        var options = new EnumerationOptions { AttributesToSkip = FileAttributes.Hidden };
        var real = Directory.ResolveLinkTarget(folder, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(folder);
        return visited.Add(Path.TrimEndingDirectorySeparator(real))
            ? Directory
                .GetFiles(folder, "*", options)
                .Concat(Directory.GetDirectories(folder, "*", options).SelectMany(child => FilesUnder(child, visited)))
            : [];
    }

    private static string? WhyNotARecording(string path)
    {
        // Pipes and devices report no length, and opening one could wait for ever.
        var target = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        if (new FileInfo(target).Length == 0)
        {
            return "is empty";
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return MiniSeedFile.Recognises(stream) ? null
            : stream.Length < RecordHeader.FixedLength ? $"is only {stream.Length} bytes long, less than a record"
            : "is not a miniSEED 2 file";
    }

    private static DataWarning Unread(string path, string cause) =>
        new(WarningCode.DamagedRecord, null, $"{path} {cause}");
}
