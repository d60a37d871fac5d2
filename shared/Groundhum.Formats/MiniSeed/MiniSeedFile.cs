using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.MiniSeed;

/// <summary>
/// An index of a miniSEED 2 file: one small entry for each run of up to 32,768 samples, which are read again when
/// asked for. It can follow a file that grows. Not safe for use by several threads at once.
/// </summary>
/// <param name="offset">Where in the file to begin.</param>
public sealed class MiniSeedFile(string path, SampleCache cache, long offset = 0)
{
    private const int RunSamples = 1 << 15;
    private const int MostWarnings = 10;

    // How far in a file's first record may start. Damage or a recorder's own header can come before it.
    private const int SniffBytes = 1 << 16;

    private readonly List<Run> runs = [];
    private readonly Dictionary<ChannelId, int> latest = [];
    private readonly List<DataWarning> warnings = [];
    private long position = offset;
    private DataWarning? cut;
    private int damaged;

    public string Path => path;

    public IReadOnlyList<ISampleRun> Runs => runs;

    public IEnumerable<DataWarning> Warnings =>
        warnings
            .Concat(damaged > MostWarnings ? [Warn(null, $"{damaged - MostWarnings} more places are damaged")] : [])
            .Concat(cut is null ? [] : [cut]);

    /// <summary>Whether a file's content is miniSEED 2 or full SEED.</summary>
    public static bool Recognises(Stream stream)
    {
        var head = new byte[SniffBytes];
        var bytes = head.AsSpan(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        for (var at = 0; at < bytes.Length; at++)
        {
            if (RecordHeader.IsAt(bytes[at..]))
            {
                return true;
            }
        }

        return MiniSeedReader.IsControlHeader(bytes);
    }

    /// <summary>Checks and indexes the records added since the last call.</summary>
    /// <param name="length">How much of the file is known to be completely written.</param>
    /// <param name="onRecord">Is told the time that each new record covers.</param>
    public MiniSeedFile Scan(long length = long.MaxValue, Action<UtcSpan>? onRecord = null)
    {
        if (position >= length)
        {
            return this;
        }

        using var stream = OpenAt(position);
        cut = null;
        string? station = runs.Count > 0 ? runs[^1].Id.Station : null;
        var reader = new MiniSeedReader(stream, damage => Note(damage, station), position);
        while (reader.Position < length && reader.Read())
        {
            station = reader.Id.Station;
            Add(reader);
            onRecord?.Invoke(new(reader.Start, reader.Start.AddSeconds(reader.Samples.Length / reader.SampleRateHz)));
        }

        position = reader.Position;
        return this;
    }

    private void Add(MiniSeedReader record)
    {
        var count = record.Samples.Length;
        if (latest.TryGetValue(record.Id, out var at) && runs[at].IsContinuedBy(record))
        {
            runs[at] = runs[at] with
            {
                Count = runs[at].Count + count,
                Quality = runs[at].Quality.Worst(record.Quality),
            };
            return;
        }

        latest[record.Id] = runs.Count;
        runs.Add(new Run(this, record.Offset, record.Id, record.Start, record.SampleRateHz, count, record.Quality));
    }

    private void Note(Damage damage, string? station)
    {
        var warning = Warn(station, $"the record at byte {damage.Offset} is left out: {damage.Cause}");
        if (damage.IsCut)
        {
            cut = warning;
        }
        else if (++damaged <= MostWarnings)
        {
            warnings.Add(warning);
        }
    }

    private DataWarning Warn(string? station, string message) =>
        new(WarningCode.DamagedRecord, station, $"{path}: {message}");

    private FileStream OpenAt(long at) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0)
        {
            Position = at,
        };

    private void Load(Run run, Span<double> samples)
    {
        using var stream = OpenAt(run.Offset);

        // The scan has reported the damage, and skipped it in the same way.
        var reader = new MiniSeedReader(stream, _ => { }, run.Offset);
        while (!samples.IsEmpty)
        {
            if (!reader.Read() || (reader.Id == run.Id && reader.Samples.Length > samples.Length))
            {
                throw new IOException($"{path} changed while it was being read");
            }

            if (reader.Id == run.Id)
            {
                reader.Samples.CopyTo(samples);
                samples = samples[reader.Samples.Length..];
            }
        }
    }

    private double[] SamplesOf(Run run) => cache.Get(run, samples => Load(run, samples));

    private sealed record Run(
        MiniSeedFile File,
        long Offset,
        ChannelId Id,
        UtcTime Start,
        double SampleRateHz,
        int Count,
        SampleQuality Quality) : ISampleRun
    {
        public Response? Response => null;

        public void CopyTo(int offset, Span<double> destination) =>
            File.SamplesOf(this).AsSpan(offset, destination.Length).CopyTo(destination);

        // Headers round to 100 µs. A larger step starts a run with a time of its own, so phase is kept.
        public bool IsContinuedBy(MiniSeedReader record) =>
            record.SampleRateHz == SampleRateHz
            && (record.Quality.IsTimeDoubtful, record.Quality.IsClipped) == (Quality.IsTimeDoubtful, Quality.IsClipped)
            && Count + record.Samples.Length <= RunSamples
            && Math.Abs(record.Start.SecondsSince(Start) - Count / SampleRateHz)
                <= Math.Min(0.25 / SampleRateHz, Math.Max(101e-6, 0.005 / SampleRateHz));
    }
}
