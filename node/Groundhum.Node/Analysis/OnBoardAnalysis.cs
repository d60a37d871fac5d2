using Groundhum.Formats.Sds;
using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Node.Analysis;

/// <summary>
/// Spectra and H/V of all that was recorded since the node started; before that it may have stood elsewhere. They are
/// computed from the archive by the code that the command line uses, so the numbers are the same.
/// </summary>
internal sealed class OnBoardAnalysis(string archiveFolder, NodeStore store, Func<UtcTime, TimeSpan> utcOffsetAt)
{
    // A summary is stored and sent whole, so one is made for each H/V window and no oftener.
    private const double SummarySeconds = 60;

    private readonly ArchiveIndex index = new();
    private readonly Dictionary<ChannelId, SpectrumAnalysis> spectra = [];
    private HvAnalysis? hv;
    private Committed? summarised;

    /// <summary>A new summary, or null if too little has been recorded since the last.</summary>
    /// <param name="isFinal">Recording has stopped, so any new sample is enough.</param>
    public void Update(Committed committed, bool isFinal)
    {
        if (committed.LastSample is not { } last
            || committed.Samples == summarised?.Samples
            || (!isFinal && summarised?.LastSample is { } before && last.SecondsSince(before) < SummarySeconds))
        {
            return;
        }

        _ = utcOffsetAt;
        foreach (var (file, (from, to)) in committed.Files)
        {
            index.Follow(file.PathIn(archiveFolder), from, to);
        }

        summarised = committed;
        var channels = Channel.Assemble(SensorLog.Attach(index.Runs, committed.Sensors));
        var (report, noHvBecause) = Hv(channels);
        var summary = new StationSummary(
            channels.Min(channel => channel.Spans[0].Start),
            channels.Max(channel => channel.Spans[^1].End),
            report,
            noHvBecause,
            [.. channels.Select(Spectrum).OfType<SpectrumReport>()]);
        store.Publish(Documents.Summary, Documents.KeyOf(summary.StartUtc), summary, WireJson.Default.StationSummary);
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
