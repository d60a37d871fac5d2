using Groundhum.Node.Hardware;
using Groundhum.Node.Timing.Nmea;

namespace Groundhum.Node.Timing;

/// <summary>
/// UTC for the monotonic clock, from a receiver's pulses and sentences. It is a function of what it is fed and reads no
/// clock itself, so the same inputs give the same times again. One thread uses it.
/// </summary>
public sealed class GpsClock
{
    // Ringing on a long wire dies away well within this.
    private const double EchoSeconds = 5e-3;

    // A pulse may be fed this long after a later time has been passed to Advance.
    private const double FeedLagSeconds = 1;

    private readonly NmeaReader reader = new();
    private readonly PulseTally tally = new();
    private readonly MeanPosition position = new();
    private readonly SentenceClock sentences = new();
    private readonly EpochLog epochs;
    private readonly FixWatch fix;
    private readonly PulseClock pulses;
    private Arrival sentenceArrival;
    private MonotonicTime now;
    private MonotonicTime? lastPulse;
    private MonotonicTime? lastByte;
    private MonotonicTime? lastSentence;
    private MonotonicTime? lastFixReport;
    private int satellites;

    public GpsClock(GpsClockSettings settings)
    {
        epochs = new EpochLog(settings.EarliestDate);
        fix = new FixWatch(settings, tally);
        pulses = new PulseClock(settings, fix, epochs, tally);
    }

    /// <summary>
    /// Asks a u-blox receiver whether it knows the leap-second count, which spares the wait of 13 min. It changes no
    /// setting. Send it every ten seconds or so for as long as the node runs: each new fix is trusted anew.
    /// </summary>
    public static ReadOnlySpan<byte> LeapCountPoll => "$PUBX,04*37\r\n"u8;

    /// <summary>Times up to here have their final reading. It is zero at first, and never goes back.</summary>
    public MonotonicTime SettledUntil => pulses.SettledUntil;

    public GpsStatus Status
    {
        get
        {
            var latest = pulses.Latest;
            var isSure = latest is { } knot && knot.Count.IsSureAt(knot.Second);
            return new GpsStatus(
                fix.Since is not null,
                IsRecent(lastFixReport) ? satellites : 0,
                position.Point,
                position.ElevationM,
                tally.Used,
                tally.Rejected(),
                reader.BadChecksums,
                isSure,
                latest?.Rate * 1e6,
                SerialProblem() ?? PulseProblem() ?? (isSure ? null : SecondProblem(latest?.Count)));
        }
    }

    public void AddPulse(Edge edge)
    {
        if (lastPulse is { } last && edge.Time.SecondsSince(last) < EchoSeconds)
        {
            tally.Reject(PulseRejection.Echo);
            return;
        }

        lastPulse = edge.Time;
        fix.AddPulse(edge.Time);
    }

    /// <param name="notBefore">When the port was last found empty, rather than last read.</param>
    /// <param name="notAfter">A time after these bytes were read.</param>
    public void AddSerial(ReadOnlySpan<byte> bytes, MonotonicTime notBefore, MonotonicTime notAfter)
    {
        while (!bytes.IsEmpty)
        {
            var (starts, sound) = (reader.Starts, reader.SoundSentences);
            var isComplete = reader.TryRead(ref bytes, out var sentence);
            lastByte = notAfter;
            lastSentence = reader.SoundSentences == sound ? lastSentence : notAfter;
            sentenceArrival = reader.Starts == starts ? sentenceArrival : new Arrival(notBefore, notAfter);
            if (isComplete)
            {
                Take(sentence);
            }
        }
    }

    /// <summary>Lets time pass, so that silence is noticed. Call it after feeding a poll's pulses and bytes.</summary>
    public void Advance(MonotonicTime now)
    {
        this.now = now;
        fix.Advance(now);
        pulses.EndTrainBefore(fix.OldestWaiting ?? now.AddSeconds(-FeedLagSeconds));
    }

    /// <summary>The best reading now, which is final up to <see cref="SettledUntil"/>; null before any time.</summary>
    public ClockReading? Read(MonotonicTime time) => pulses.Read(time) ?? sentences.Read(time);

    /// <summary>Lets go of what only earlier times need. Readings of later times do not change.</summary>
    public void Forget(MonotonicTime before) => pulses.Forget(before);

    private void Take(in NmeaSentence sentence)
    {
        if (epochs.Add(sentence, sentenceArrival) is { } epoch)
        {
            sentences.Add(epoch);
        }

        if (sentence.KnowsLeapCount is { } isKnown)
        {
            fix.ReportLeapCount(isKnown, sentenceArrival);
        }

        if (sentence.HasFix is not { } hasFix)
        {
            return;
        }

        lastFixReport = sentenceArrival.NotAfter;
        satellites = sentence.Satellites ?? satellites;
        fix.Report(hasFix, sentenceArrival);
        if (hasFix)
        {
            position.Add(sentence);
        }

        while (fix.TryTake(out var pulse))
        {
            pulses.Add(pulse);
        }
    }

    private bool IsRecent(MonotonicTime? time) => time is { } then && now.SecondsSince(then) <= FixWatch.SilenceSeconds;

    private string? SerialProblem() =>
        !IsRecent(lastByte) ? GpsProblems.Silent
        : !IsRecent(lastSentence) ? GpsProblems.Garbled
        : !IsRecent(lastFixReport) ? GpsProblems.NoRmc
        : fix.Since is null ? GpsProblems.NoFix
        : !epochs.HasDate ? GpsProblems.NoRmc
        : null;

    private string? PulseProblem() =>
        !IsRecent(lastPulse) ? GpsProblems.NoPulses : !pulses.HasBeat ? GpsProblems.NoBeat : null;

    private static string SecondProblem(SecondCount? count) =>
        count is not { IsNamed: true } ? GpsProblems.Unnamed
        : count.IsDisputed ? GpsProblems.Disputed
        : GpsProblems.LeapCount;
}
