using Groundhum.Formats.Sds;
using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Node.Analysis;

/// <summary>
/// Spectra and H/V of the present recording: since the node started, as before that it may have stood elsewhere, and
/// afresh after each day of it, so that memory and the cost of an update are bounded.
/// </summary>
internal sealed class RunningSummary(string archiveFolder, NodeStore store)
{
    // A summary is stored and sent whole, so one is made for each H/V window and no oftener.
    private const double SummarySeconds = 60;
    private const double LongestSeconds = 86_400;

    private readonly Dictionary<SdsFile, long> taken = [];
    private readonly Dictionary<ChannelId, SpectrumAnalysis> spectra = [];
    private ArchiveIndex index = new();
    private HvAnalysis? hv;
    private UtcTime? start;
    private (long Samples, UtcTime Last)? summarised;

    /// <param name="isFinal">Recording has stopped, so any new sample is enough.</param>
    public void Update(Committed committed, bool isFinal)
    {
        foreach (var file in taken.Keys.Where(file => !committed.Files.ContainsKey(file)).ToList())
        {
            taken.Remove(file);
            index.Forget(file.PathIn(archiveFolder));
        }

        if (committed.LastSample is not { } last
            || committed.Samples == summarised?.Samples
            || (!isFinal && summarised is { Last: var before } && last.SecondsSince(before) < SummarySeconds))
        {
            return;
        }

        summarised = (committed.Samples, last);
        Follow(committed);
        var channels = Channel.Assemble(SensorLog.Attach(index.Runs, committed.Sensors));
        if (channels.Count == 0)
        {
            return;
        }

        start ??= channels.Min(channel => channel.Spans[0].Start);
        var (report, noHvBecause) = Hv(channels);
        var summary = new StationSummary(
            start.Value,
            channels.Max(channel => channel.Spans[^1].End),
            report,
            noHvBecause,
            [.. channels.Select(Spectrum).OfType<SpectrumReport>()]);
        store.Publish(Documents.Summary, Documents.KeyOf(summary.StartUtc), summary, WireJson.Default.StationSummary);
        if (summary.EndUtc.SecondsSince(summary.StartUtc) >= LongestSeconds)
        {
            (index, hv, start) = (new ArchiveIndex(), null, null);
            spectra.Clear();
        }
    }

    private void Follow(Committed committed)
    {
        foreach (var (file, (from, to)) in committed.Files)
        {
            var path = file.PathIn(archiveFolder);
            var done = taken.GetValueOrDefault(file, from);
            if (!File.Exists(path))
            {
                index.Forget(path);
            }
            else if (to > done)
            {
                index.Follow(path, done, to);
            }

            taken[file] = to;
        }
    }

    private (HvReport?, string?) Hv(IReadOnlyList<Channel> channels)
    {
        try
        {
            var sensor = Sensor.Group(channels).MaxBy(found => (found.Channels.Count, found.Channels[0].SampleRateHz))!;
            hv ??= new HvAnalysis(sensor, new HvSettings());
            hv.Update(sensor);
            return (HvReport.From(hv.Result()), null);
        }
        catch (BadInputException error)
        {
            return (null, error.Message);
        }
    }

    private SpectrumReport? Spectrum(Channel channel)
    {
        try
        {
            if (!spectra.TryGetValue(channel.Id, out var analysis))
            {
                spectra[channel.Id] = analysis = new SpectrumAnalysis(channel, new SpectrumSettings());
            }

            analysis.Update(channel);
            return SpectrumReport.From(analysis.Result());
        }
        catch (BadInputException)
        {
            // The channel is still too short, or dead, which the H/V result reports.
            return null;
        }
    }
}
