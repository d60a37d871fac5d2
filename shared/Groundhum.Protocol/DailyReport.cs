using Groundhum.Seismology;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <summary>Daily variation as JSON: the same from a node and from the command line.</summary>
/// <param name="StartUtc">The start of the first hour that has an amplitude.</param>
/// <param name="EndUtc">The end of the last.</param>
public sealed record DailyReport(
    UtcTime? StartUtc,
    UtcTime? EndUtc,
    IReadOnlyList<DailyCycle> Bands,
    DailyReport.UsedSettings Settings,
    IReadOnlyList<DataWarning> Warnings)
{
    /// <param name="wanted">The channels and bands to report, whether they have hours or not.</param>
    public static DailyReport From(
        IEnumerable<(string Id, Band Band)> wanted, IReadOnlyList<HourLevel> levels, TimeSpan utcOffset)
    {
        var byId = levels.ToLookup(level => level.Id);
        var bands = wanted
            .Distinct()
            .OrderBy(row => row.Id, StringComparer.Ordinal)
            .ThenBy(row => row.Band.LowHz)
            .Select(row => DailyVariation.Of(row.Id, row.Band, byId[row.Id], utcOffset))
            .ToList();
        var hours = levels.SelectMany(level => new UtcSpan(level.MiddleUtc, level.MiddleUtc.AddSeconds(1)).Hours());
        return new DailyReport(
            levels.Count > 0 ? hours.Min(hour => hour.Start) : null,
            levels.Count > 0 ? hours.Max(hour => hour.End) : null,
            bands,
            new UsedSettings(
                utcOffset.TotalHours,
                [DailyVariation.DayFromHour, DailyVariation.DayUntilHour],
                [DailyVariation.NightFromHour, DailyVariation.NightUntilHour],
                DailyVariation.Significance,
                BandMeter.FewestSeconds),
            [.. bands.GroupBy(band => band.Id).SelectMany(channel => Warn([.. channel], byId[channel.Key]))]);
    }

    private static IEnumerable<DataWarning> Warn(List<DailyCycle> bands, IEnumerable<HourLevel> levels)
    {
        var (id, station) = (bands[0].Id, bands[0].Id.Split('.').ElementAtOrDefault(1));
        if (bands.TrueForAll(band => band.Strength is null))
        {
            var cause = bands.MaxBy(band => band.Hours)!.NoPeakBecause;
            yield return new DataWarning(WarningCode.ShortRecord, station, $"{id}: {cause}");
        }

        if (levels.DistinctBy(level => level.Unit).Count() > 1)
        {
            yield return new DataWarning(
                WarningCode.Gap,
                station,
                $"{id}: its sensor is known for only some hours; those in the rarer unit are left out");
        }
    }

    public sealed record UsedSettings(
        double UtcOffsetH,
        IReadOnlyList<double> DayHoursLocal,
        IReadOnlyList<double> NightHoursLocal,
        double Significance,
        double ShortestHourS);
}
