using Groundhum.Formats.Sds;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Ingest;
using Groundhum.Protocol;
using Groundhum.Reports;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;

namespace Groundhum.Gateway.Surveys;

/// <summary>
/// One survey's analysis, which follows the archive as it grows. One thread refreshes it; any may read.
/// </summary>
internal sealed class LiveSurvey
{
    private static readonly SpacSettings Settings = new();

    private readonly ArrayLayout layout;
    private readonly SpacAnalysis analysis;
    private readonly ArchiveIndex index = new();
    private SpacReport spac = SpacReport.None("no data has arrived yet", Settings);
    private long bytesSeen;
    private volatile Snapshot snapshot;

    /// <exception cref="BadInputException">The survey is not complete and consistent.</exception>
    public LiveSurvey(Survey survey)
    {
        Survey = survey;
        layout = survey.Layout();
        analysis = new SpacAnalysis(layout, Settings);
        snapshot = new Snapshot(-1, new SurveyReport(spac, []));
    }

    public Survey Survey { get; }

    public SurveyStatus Status(string id, long version)
    {
        var (reached, result) = snapshot;
        return new SurveyStatus(id, Survey, reached == version, result);
    }

    /// <param name="version">That of the archive and the fleet, read before either is.</param>
    public void Refresh(GatewayArchive archive, NodeFleet fleet, long version)
    {
        if (snapshot.Version == version)
        {
            return;
        }

        var files = archive.Files.Where(IsWanted).ToList();
        if (files.Sum(held => held.Length) is var bytes && bytes != bytesSeen)
        {
            files.ForEach(held => index.Follow(held.Path, 0, held.Length));
            spac = Analyse(archive.Sensors);
            bytesSeen = bytes;
        }

        var stations = files
            .Select(held => held.File.Id)
            .Where(id => layout.Placements.Any(placement => placement.Owns(id)))
            .Select(id => id.Station)
            .Distinct()
            .Order(StringComparer.Ordinal);
        snapshot = new Snapshot(
            version,
            new SurveyReport(spac, [.. stations.SelectMany(station => HvOf(station, fleet))]));
    }

    // A day's file can run a record past its midnight.
    private bool IsWanted(HeldFile held) =>
        held.File.Id.Component == Component.Vertical
        && Survey.Span.Overlaps(new UtcSpan(UtcTime.StartOf(held.File.Day), UtcTime.StartOf(held.File.Day.AddDays(2))));

    private SpacReport Analyse(IEnumerable<SensorEpoch> sensors)
    {
        try
        {
            return SpacReport.From(
                analysis.Update(Channel.Assemble(SensorLog.Attach(index.Runs, sensors), Survey.Span)),
                index.Warnings);
        }
        catch (BadInputException error)
        {
            return SpacReport.None(error.Message, Settings);
        }
    }

    // A recording speaks for the site only if most of it lies in the survey's time.
    private IEnumerable<HvReport> HvOf(string station, NodeFleet fleet) =>
        fleet
            .SummariesOf(station)
            .Where(summary =>
                new UtcSpan(summary.StartUtc, summary.EndUtc) is var span
                && span.Intersect(Survey.Span).Seconds > span.Seconds / 2)
            .Select(summary => summary.Hv)
            .OfType<HvReport>()
            .OrderByDescending(hv => hv.WindowsUsed)
            .Take(1);

    private sealed record Snapshot(long Version, SurveyReport Result);
}
