using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>
/// Which sensor each channel had from when, kept in the folder "sensors" beside an archive as one JSON file for each
/// start of a node. It is what turns the archive's counts into ground units.
/// </summary>
public static partial class SensorLog
{
    public const int FormatVersion = 1;
    public const string Suffix = ".sensors.json";
    public const int MostBytes = 1 << 16;

    public static string Beside(string archiveFolder) => Path.GetFullPath(Path.Combine(archiveFolder, "..", "sensors"));

    /// <summary>Writes an entry so that it is there whole or not at all.</summary>
    /// <exception cref="BadInputException">The entry is not sound.</exception>
    public static void Write(string folder, SensorEpoch epoch, Disk disk)
    {
        Require(epoch, "the sensor entry");
        var start = epoch.StartUtc.ToDateTime().ToString("yyyyMMdd'T'HHmmss.fff", CultureInfo.InvariantCulture);
        disk.Replace(
            Path.Combine(folder, $"{epoch.Station}.{start}{Suffix}"),
            JsonSerializer.SerializeToUtf8Bytes(epoch, Json.Default.SensorEpoch));
    }

    public static IEnumerable<string> FilesIn(string folder) =>
        Directory.Exists(folder) ? Directory.GetFiles(folder, $"*{Suffix}").Order(StringComparer.Ordinal) : [];

    /// <summary>Reads entries; one that is damaged becomes a warning, and its samples stay in counts.</summary>
    public static List<SensorEpoch> Read(IEnumerable<string> paths, List<DataWarning> warnings)
    {
        var epochs = new List<SensorEpoch>();
        foreach (var path in paths)
        {
            try
            {
                epochs.Add(
                    new FileInfo(path).Length <= MostBytes
                        ? Parse(File.ReadAllBytes(path), path)
                        : throw new BadInputException($"{path} is over 64 KiB"));
            }
            catch (BadInputException error)
            {
                warnings.Add(new DataWarning(WarningCode.DamagedRecord, null, error.Message));
            }
        }

        return epochs;
    }

    /// <exception cref="BadInputException">The bytes are not a sound entry.</exception>
    public static SensorEpoch Parse(ReadOnlySpan<byte> json, string source)
    {
        try
        {
            return Require(JsonSerializer.Deserialize(json, Json.Default.SensorEpoch), source);
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{source} cannot be read: {error.Message}");
        }
    }

    /// <summary>Gives each run the response that its channel had when the run started.</summary>
    public static IEnumerable<ISampleRun> Attach(IEnumerable<ISampleRun> runs, IEnumerable<SensorEpoch> epochs)
    {
        var history = epochs
            .OrderByDescending(epoch => epoch.StartUtc)
            .SelectMany(epoch =>
                epoch.Channels.Select(channel => (channel.Id, epoch.StartUtc, Response: channel.ToResponse())))
            .ToLookup(entry => entry.Id);
        return history.Count == 0
            ? runs
            : runs.Select(run =>
                history[run.Id.ToString()].FirstOrDefault(entry => entry.StartUtc <= run.Start).Response is { } response
                    ? new Calibrated(run, response)
                    : run);
    }

    private static SensorEpoch Require(SensorEpoch? epoch, string source) =>
        epoch is not { Version: FormatVersion }
            ? throw new BadInputException($"{source} is not of format {FormatVersion}")
        : SdsFile.IsStation(epoch.Station) && epoch.Channels.All(channel => channel?.IsSoundFor(epoch.Station) == true)
            ? epoch
        : throw new BadInputException($"{source} has a station, a channel or a response that makes no sense");

    private sealed record Calibrated(ISampleRun Run, Response? Response) : ISampleRun
    {
        public ChannelId Id => Run.Id;

        public UtcTime Start => Run.Start;

        public double SampleRateHz => Run.SampleRateHz;

        public int Count => Run.Count;

        public SampleQuality Quality => Run.Quality;

        public void CopyTo(int offset, Span<double> destination) => Run.CopyTo(offset, destination);
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = [typeof(UtcTimeJson)])]
    [JsonSerializable(typeof(SensorEpoch))]
    private sealed partial class Json : JsonSerializerContext;
}
