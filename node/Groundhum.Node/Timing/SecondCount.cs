using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <summary>
/// Names the seconds of pulses that the crystal can count from one to the next. Each named pulse is a vote for the
/// offset from tick to second. The offset follows the receiver until the receiver is trusted, and then never moves.
/// </summary>
internal sealed class SecondCount(LeapTable leaps, FixWatch fix)
{
    // Votes in a row that must agree. Late sentences do not come in such runs by chance.
    private const int Quorum = 8;

    // To be sure cannot be undone, so it takes more: a backlog on the line may make several in a row late.
    private const int SureQuorum = 20;

    // A firmware's default count is an old one, so its correction steps back, by no more than there have been leaps.
    // A step of one second is not taken as proof, because a run of late sentences looks the same.
    private const int LeastCorrection = 2;
    private const int MostCorrection = 60;

    // Receivers without 23:59:60 repeat the second before midnight or the one after it.
    private const int RepeatSeconds = 2;

    // How far from midnight the votes on either side of a leap second may lie, given lost pulses and sentences.
    private const int LeapWindowSeconds = Quorum + RepeatSeconds;

    private Run run;
    private Run? first;
    private Run? accepted;
    private long trustedVotes;
    private long nextMonth;
    private long sureFrom = long.MinValue;
    private long? disputedFrom;

    public bool IsNamed => accepted is not null;

    public bool IsSure { get; private set; }

    public bool IsDisputed => disputedFrom is not null;

    /// <summary>From tick to continuous second.</summary>
    public long Offset { get; private set; }

    /// <summary>The first second in doubt: the month's end, until it is known whether it had a leap second.</summary>
    public long SureUntil => IsSure
        ? Math.Min(leaps.Continuous(nextMonth - 1) + 1, disputedFrom ?? long.MaxValue)
        : long.MinValue;

    public bool IsSureAt(long second) => second >= sureFrom && second < SureUntil;

    /// <param name="announcedLeap">The midnight after the latest 23:59:60.</param>
    public void Vote(Pulse pulse, long name, long announcedLeap)
    {
        var offset = leaps.Continuous(name) - pulse.Tick;
        if (run.Votes == 0 || offset != run.Offset || fix.Since != run.FixSince)
        {
            run = new Run(offset, fix.Since, pulse.Time, name, name, Votes: 0);
            trustedVotes = 0;
        }

        run = run with { LastName = name, Votes = run.Votes + 1 };
        trustedVotes = pulse.Time >= fix.TrustedFrom ? trustedVotes + 1 : 0;
        if (run.Votes >= Quorum)
        {
            Accept(announcedLeap);
        }
        else if (offset == accepted?.Offset)
        {
            accepted = run;
        }

        if (trustedVotes >= Quorum && IsSure)
        {
            Check(name, pulse.Tick);
        }
        else if (trustedVotes >= SureQuorum)
        {
            Pin(name);
        }
    }

    private void Accept(long announcedLeap)
    {
        if (accepted is { } before && before.FixSince == run.FixSince)
        {
            var stepBack = before.Offset - run.Offset;
            if (stepBack is >= LeastCorrection and <= MostCorrection)
            {
                fix.Trust(run.Start);
                trustedVotes = run.Votes;
            }
            else if (stepBack == 1 && !IsSure)
            {
                TakeEarlyLeap(before, announcedLeap);
            }
            else if (stepBack is not (0 or 1))
            {
                // No correction looks like this; a restart does.
                fix.Distrust(run.Start);
                trustedVotes = 0;
            }
        }

        first ??= run;
        accepted = run;
        Offset = IsSure ? Offset : run.Offset;
    }

    // Before the second is sure, a step back at a month's end may be a leap second or the correction. It is most likely
    // a leap second, but only 23:59:60 proves it.
    private void TakeEarlyLeap(Run before, long announcedLeap)
    {
        var midnight = LeapTable.MonthStart(run.FirstName + RepeatSeconds);
        if (Math.Abs(before.LastName - midnight) <= LeapWindowSeconds && !leaps.Has(midnight))
        {
            InsertLeap(midnight);
            sureFrom = announcedLeap == midnight ? sureFrom : leaps.Continuous(midnight);
        }
    }

    private void Pin(long name)
    {
        IsSure = true;
        nextMonth = LeapTable.MonthStart(name - LeapWindowSeconds, monthsLater: 1);

        // What lies before this month is sure only if the receiver, back then, already gave the same count.
        var month = LeapTable.MonthStart(name + RepeatSeconds);
        if (first is not { } early || early.Offset != Offset || early.FirstName >= month - RepeatSeconds)
        {
            sureFrom = leaps.Continuous(month);
        }
    }

    private void Check(long name, long tick)
    {
        var isPastMidnight = name >= nextMonth;
        if (isPastMidnight && name < nextMonth + LeapWindowSeconds)
        {
            return;
        }

        if (isPastMidnight && run.Offset == Offset - 1 && !leaps.Has(nextMonth))
        {
            InsertLeap(nextMonth);
        }

        if (run.Offset != Offset)
        {
            disputedFrom ??= tick + Offset;
            return;
        }

        disputedFrom = null;
        nextMonth = isPastMidnight ? LeapTable.MonthStart(name, monthsLater: 1) : nextMonth;
    }

    private void InsertLeap(long midnight)
    {
        leaps.Insert(midnight);
        run = run with { Offset = run.Offset + 1 };
        accepted = run;
    }

    /// <summary>Votes in a row for one offset, within one unbroken fix.</summary>
    private readonly record struct Run(
        long Offset, MonotonicTime? FixSince, MonotonicTime Start, long FirstName, long LastName, long Votes);
}
