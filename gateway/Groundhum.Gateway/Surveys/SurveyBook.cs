using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Groundhum.Gateway.Fleet;
using Groundhum.Gateway.Ingest;
using Groundhum.Gateway.Store;
using Groundhum.Seismology;
using Microsoft.Extensions.Logging;

namespace Groundhum.Gateway.Surveys;

/// <summary>The gateway's surveys. Only their definitions are stored; results are computed from the archive.</summary>
internal sealed partial class SurveyBook(GatewayStore store, GatewayArchive archive, NodeFleet fleet)
{
    private const int MostSurveys = 200;
    private static readonly TimeSpan ShortestRest = TimeSpan.FromSeconds(0.25);

    private readonly ConcurrentDictionary<string, LiveSurvey> surveys = new(
        store.AllKept<Entry>("surveys").ToDictionary(entry => entry.Id, entry => new LiveSurvey(entry.Survey)));

    private long Version => archive.Version + fleet.Version;

    public List<SurveyStatus> All() =>
        [
            .. surveys
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry => entry.Value.Status(entry.Key, Version)),
        ];

    public SurveyStatus? Find(string id) => surveys.GetValueOrDefault(id)?.Status(id, Version);

    /// <summary>Adds a survey, or replaces the one of that id.</summary>
    /// <exception cref="BadInputException">The id or the survey cannot be used.</exception>
    public SurveyStatus Put(string id, Survey survey)
    {
        if (!IdPattern().IsMatch(id))
        {
            throw new BadInputException("a survey's id takes 1 to 64 lower-case letters, digits and hyphens");
        }

        if (surveys.Count >= MostSurveys && !surveys.ContainsKey(id))
        {
            throw new BadInputException(
                $"this gateway holds {MostSurveys} surveys, which is its limit; delete one first");
        }

        var live = new LiveSurvey(survey);
        store.Keep("surveys", id, new Entry(id, survey));
        return (surveys[id] = live).Status(id, Version);
    }

    /// <summary>Forgets a survey. Its samples stay in the archive.</summary>
    public bool Delete(string id)
    {
        var existed = surveys.TryRemove(id, out _);
        if (existed)
        {
            store.Discard("surveys", id);
        }

        return existed;
    }

    /// <summary>Keeps results current, resting twice as long as it works so that ingest comes first.</summary>
    public async Task FollowAsync(TimeProvider time, ILogger log, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var started = time.GetTimestamp();
            foreach (var (id, survey) in surveys.TakeWhile(_ => !stop.IsCancellationRequested))
            {
                try
                {
                    survey.Refresh(archive, fleet, Version);
                }
                catch (Exception error)
                {
                    // Sums that were being added to cannot be trusted; the archive can give them again.
                    surveys.TryUpdate(id, new LiveSurvey(survey.Survey), survey);
                    SurveyFailed(log, error, id);
                    await Rest(TimeSpan.FromSeconds(10));
                }
            }

            await Rest(
                ShortestRest + TimeSpan.FromSeconds(Math.Min(10, 2 * time.GetElapsedTime(started).TotalSeconds)));
        }

        async Task Rest(TimeSpan span) =>
            await Task.Delay(span, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    [GeneratedRegex(@"\A[a-z0-9-]{1,64}\z")]
    private static partial Regex IdPattern();

    [LoggerMessage(LogLevel.Error, "the survey {Id} could not be computed, and will be tried again")]
    private static partial void SurveyFailed(ILogger log, Exception error, string id);

    private sealed record Entry(string Id, Survey Survey);
}
