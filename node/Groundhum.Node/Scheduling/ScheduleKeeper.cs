using System.Text.Json;
using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Scheduling;

/// <summary>
/// The schedule that the gateway last set, kept by the node alone. Samples can reach the recorder hours after they
/// were taken, so earlier schedules are kept too, and each sample is judged by the one of its own time. Safe for
/// several threads.
/// </summary>
internal sealed class ScheduleKeeper
{
    private const string Setting = "schedule";
    private const int MostTerms = 16;

    // The node's idea of now comes through capture's pipe, and can be behind by as much as that holds.
    private const double GpsLagSeconds = 60;

    private static readonly Term Unscheduled = new(new Orders());

    private readonly Lock gate = new();
    private readonly NodeStore store;
    private readonly EventLog events;
    private readonly Func<UtcTime?>? gpsNow;
    private volatile Held held;
    private volatile string? trouble;

    /// <param name="gpsNow">
    /// The time, whenever the node is sure of it. Null for a node with no clock of its own, which takes the gateway's
    /// word for when a schedule arrived.
    /// </param>
    public ScheduleKeeper(NodeStore store, EventLog events, Func<UtcTime?>? gpsNow = null)
    {
        (this.store, this.events, this.gpsNow) = (store, events, gpsNow);
        held = new Held(Load());
    }

    /// <summary>Null if the node has never been given a schedule.</summary>
    public ScheduleStatus? Status
    {
        get
        {
            var now = held;
            var (id, table) = (now.Terms[^1].Orders.ScheduleId, now.Tables[^1]);
            var problem = trouble ?? Complaint(table);
            return now.Terms.Length == 1 && problem is null ? null : new ScheduleStatus(id, table.Summary, problem);
        }
    }

    /// <summary>Takes what a reply to health carried.</summary>
    public void Obey(Orders? orders)
    {
        if (orders?.Schedule is null)
        {
            return;
        }

        using var locked = gate.EnterScope();
        var latest = held.Terms[^1].Orders;
        if (orders.ScheduleId == latest.ScheduleId && orders.Schedule == latest.Schedule)
        {
            trouble = null;
            return;
        }

        var now = gpsNow is null ? orders.SentUtc : gpsNow();
        var end = gpsNow is null ? now : now?.AddSeconds(GpsLagSeconds);
        Term[] terms = [.. Ended(held.Terms, end), new Term(orders, now)];
        if (terms.Length > MostTerms)
        {
            // All is wanted of a time whose schedule has been forgotten.
            var until = terms[..2].Any(term => term.UntilUtc is null) ? null : terms[..2].Max(term => term.UntilUtc);
            terms = [Unscheduled with { UntilUtc = until }, .. terms[2..]];
        }

        // A status must not name a schedule that a restart would lose. The gateway sends it again.
        if (Save(terms) is { } failure)
        {
            Complain($"A new schedule cannot be written to the card, so the last one holds: {failure}");
            return;
        }

        (held, trouble) = (new Held(terms), null);
        events.Add("schedule", Complaint(held.Tables[^1]) ?? $"the schedule is now: {held.Tables[^1].Summary}");
    }

    /// <summary>The parts of a span that are to be recorded, in order.</summary>
    public IEnumerable<UtcSpan> Wanted(UtcSpan span)
    {
        if (held.AwaitsTime && gpsNow?.Invoke() is not null)
        {
            Settle();
        }

        var now = held;
        var parts = new List<UtcSpan>();
        for (var at = 0; at < now.Terms.Length; at++)
        {
            var term = now.Terms[at];
            var during = new UtcSpan(term.FromUtc ?? UtcTime.MinValue, term.UntilUtc ?? UtcTime.MaxValue);
            now.Tables[at].AddWanted(span.Intersect(during), parts);
        }

        return parts.Count < 2 ? parts : Joined(parts);
    }

    /// <summary>Local time less UTC where the node stands; zero if it has not been told.</summary>
    public TimeSpan UtcOffsetAt(UtcTime time) => held.Zoned?.UtcOffsetAt(time) ?? TimeSpan.Zero;

    private static string? Complaint(Timetable table) =>
        table.Fault is { } fault ? $"The schedule cannot be used, so the node records continuously: {fault}." : null;

    private static IEnumerable<Term> Ended(Term[] terms, UtcTime? end) =>
        terms.Select(term => term with { UntilUtc = term.UntilUtc ?? end });

    // Parts that overlapped would put a sample into the archive twice.
    private static List<UtcSpan> Joined(List<UtcSpan> parts)
    {
        var joined = new List<UtcSpan>();
        foreach (var part in parts.OrderBy(part => part.Start))
        {
            if (joined is [.., var last] && part.Start <= last.End)
            {
                joined[^1] = last with { End = UtcTime.Max(last.End, part.End) };
            }
            else
            {
                joined.Add(part);
            }
        }

        return joined;
    }

    // The first time that the node is sure of is later than any schedule that came while it was not.
    private void Settle()
    {
        using var locked = gate.EnterScope();
        if (held.AwaitsTime && gpsNow?.Invoke() is { } now)
        {
            held = new Held([.. Ended(held.Terms[..^1], now.AddSeconds(GpsLagSeconds)), held.Terms[^1]]);

            // If this fails, the next start settles it again, and only records a little more.
            _ = Save(held.Terms);
        }
    }

    private Term[] Load()
    {
        try
        {
            var terms = store.Kept(Setting, TermJson.Default.TermArray) ?? [Unscheduled];
            return terms is [.., { UntilUtc: null }] && terms.All(term => term?.Orders is not null)
                ? terms
                : throw new JsonException("it is incomplete");
        }
        catch (Exception error)
            when (error is JsonException or BadInputException or IOException or UnauthorizedAccessException)
        {
            Complain($"The kept schedule cannot be read, so the node records continuously: {error.Message}");
            return [Unscheduled];
        }
    }

    private string? Save(Term[] terms)
    {
        try
        {
            store.Keep(Setting, terms, TermJson.Default.TermArray);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }

    private void Complain(string problem)
    {
        if (problem != trouble)
        {
            trouble = problem;
            events.Add("schedule", problem);
        }
    }

    private sealed class Held
    {
        public Held(Term[] terms)
        {
            (Terms, Tables) = (terms, Array.ConvertAll(terms, term => new Timetable(term.Orders)));
            AwaitsTime = terms.SkipLast(1).Any(term => term.UntilUtc is null);
            Zoned = Tables.Where((_, at) => terms[at].Orders.Offsets is not null).LastOrDefault();
        }

        public Term[] Terms { get; }

        public Timetable[] Tables { get; }

        public bool AwaitsTime { get; }

        /// <summary>The last that named a zone: a schedule without one has not moved the node.</summary>
        public Timetable? Zoned { get; }
    }
}
