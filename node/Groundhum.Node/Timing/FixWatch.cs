using Groundhum.Node.Hardware;

namespace Groundhum.Node.Timing;

/// <summary>Follows the receiver's fix, and holds each pulse until the fix is known to have outlasted it.</summary>
internal sealed class FixWatch(GpsClockSettings settings, PulseTally tally)
{
    /// <summary>Longer than a run of damaged sentences, and too short to hide a cold start.</summary>
    public const double SilenceSeconds = 10;

    // Receivers coast for a second or two before they admit a loss.
    private const double ConfirmSeconds = 3;

    // And they may take a pulse or two to pull back into step after one.
    private const double PullInSeconds = 2;

    // The leap-second count is broadcast every 12.5 min. Any break in the fix may miss it, so the wait starts again.
    private const double AlmanacSeconds = 13 * 60;

    // The sentences already on their way when the receiver learns the count are still off.
    private const double InFlightSeconds = 2;

    private readonly Queue<MonotonicTime> waiting = new();
    private MonotonicTime confirmedUntil;
    private MonotonicTime heardAt;

    /// <summary>The start of the present unbroken fix; null without one.</summary>
    public MonotonicTime? Since { get; private set; }

    /// <summary>The time from which, within this fix, the receiver must know the leap-second count.</summary>
    public MonotonicTime TrustedFrom { get; private set; }

    public MonotonicTime? OldestWaiting => waiting.TryPeek(out var pulse) ? pulse : null;

    public void AddPulse(MonotonicTime pulse)
    {
        if (Since is null)
        {
            tally.Reject(PulseRejection.NoFix);
            return;
        }

        waiting.Enqueue(pulse);
        Advance(pulse);
    }

    public void Report(bool hasFix, Arrival arrival)
    {
        Advance(arrival.NotAfter);
        if (!hasFix)
        {
            Lose();
            return;
        }

        if (Since is null)
        {
            Since = arrival.NotAfter;
            Distrust(arrival.NotAfter);
        }

        heardAt = arrival.NotAfter;
        confirmedUntil = arrival.NotBefore.AddSeconds(-ConfirmSeconds);
    }

    public void ReportLeapCount(bool isKnown, Arrival arrival)
    {
        if (isKnown)
        {
            Trust(arrival.NotAfter.AddSeconds(InFlightSeconds));
        }
        else if (TrustedFrom < arrival.NotAfter.AddSeconds(AlmanacSeconds))
        {
            // A receiver that says it is guessing is believed, whatever the battery or the length of its fix.
            TrustedFrom = arrival.NotAfter.AddSeconds(AlmanacSeconds);
        }
    }

    public void Trust(MonotonicTime from) => TrustedFrom = from < TrustedFrom ? from : TrustedFrom;

    /// <summary>Starts the wait for the leap-second count again.</summary>
    public void Distrust(MonotonicTime from) =>
        TrustedFrom = settings.HasBackupBattery ? from : from.AddSeconds(AlmanacSeconds);

    public void Advance(MonotonicTime now)
    {
        if (Since is not null && now.SecondsSince(heardAt) > SilenceSeconds)
        {
            Lose();
        }
    }

    public bool TryTake(out MonotonicTime pulse)
    {
        while (waiting.TryPeek(out pulse) && Since is { } since && pulse <= confirmedUntil)
        {
            waiting.Dequeue();
            if (pulse.SecondsSince(since) >= PullInSeconds)
            {
                return true;
            }

            tally.Reject(PulseRejection.NoFix);
        }

        return false;
    }

    private void Lose()
    {
        tally.Reject(PulseRejection.FixLost, waiting.Count);
        waiting.Clear();
        Since = null;
    }
}
