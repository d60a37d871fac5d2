using Groundhum.Protocol;

namespace Groundhum.Gateway.Network;

/// <summary>The gateway's time: the system's, or its nodes' when it has no other. It sets no clock.</summary>
/// <param name="isSynchronised">Whether something else keeps the system's clock right.</param>
internal sealed class FleetTime(TimeProvider system, Func<bool> isSynchronised) : TimeProvider
{
    private const int MostVotes = 1000;

    // A node gives the time to a second or two, and the link adds its delay.
    private static readonly TimeSpan Agreement = TimeSpan.FromSeconds(5);

    // Smaller changes are that same noise, and would only make the time step back and forth.
    private static readonly TimeSpan LeastStep = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan VoteLife = TimeSpan.FromMinutes(10);

    // Half of the 1024 weeks by which a receiver's date can be wrong.
    private static readonly TimeSpan MostLoneStep = TimeSpan.FromDays(512 * 7);
    private static readonly DateTimeOffset EarliestSetClock = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Reading> votes = [];
    private bool hasHadMajority;
    private volatile Reading? followed;

    // The kernel knows nothing of a simulated clock.
    public FleetTime(TimeProvider system)
        : this(system, () => system == System && KernelClock.IsSynchronised())
    {
    }

    public override long TimestampFrequency => system.TimestampFrequency;

    public override TimeZoneInfo LocalTimeZone => system.LocalTimeZone;

    public override long GetTimestamp() => system.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        system.CreateTimer(callback, state, dueTime, period);

    public override DateTimeOffset GetUtcNow() =>
        followed is { } reading && !isSynchronised() ? At(reading, system.GetTimestamp()) : system.GetUtcNow();

    public void Hear(string station, NodeHealth health)
    {
        if (health.Instruments?.GpsUtc is not { } utc)
        {
            return;
        }

        lock (gate)
        {
            var now = system.GetTimestamp();
            foreach (var (name, vote) in votes)
            {
                // Until there has been a majority, an old vote is all that can contradict a wrong node.
                if (hasHadMajority && system.GetElapsedTime(vote.Timestamp, now) > VoteLife)
                {
                    votes.Remove(name);
                }
            }

            if (votes.Count < MostVotes || votes.ContainsKey(station))
            {
                votes[station] = new Reading(new DateTimeOffset(utc.ToDateTime(), TimeSpan.Zero), now);
            }

            Count(now);
        }
    }

    private void Count(long now)
    {
        var times = votes.Values.Select(vote => At(vote, now)).Order().ToList();
        var agreeing = times.FindAll(time => (time - times[times.Count / 2]).Duration() <= Agreement);
        if (agreeing.Count >= 2 && agreeing.Count * 2 > times.Count)
        {
            hasHadMajority = true;
            Follow(agreeing[agreeing.Count / 2], now);
        }
        else if (!hasHadMajority && times is [var only] && CouldBeRight(only))
        {
            Follow(only, now);
        }
        else if (!hasHadMajority)
        {
            followed = null;
        }
    }

    // A board without a battery clock wakes in the past, so one node alone may move the time on, but never back.
    private bool CouldBeRight(DateTimeOffset time)
    {
        var own = system.GetUtcNow();
        return time > own && (own < EarliestSetClock || time - own < MostLoneStep);
    }

    private void Follow(DateTimeOffset time, long now)
    {
        if ((time - system.GetUtcNow()).Duration() <= Agreement)
        {
            followed = null;
        }
        else if (followed is not { } before || (time - At(before, now)).Duration() > LeastStep)
        {
            followed = new Reading(time, now);
        }
    }

    private DateTimeOffset At(Reading reading, long now) =>
        reading.Utc + system.GetElapsedTime(reading.Timestamp, now);

    private sealed record Reading(DateTimeOffset Utc, long Timestamp);
}
