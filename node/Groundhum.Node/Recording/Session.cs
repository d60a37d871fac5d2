using System.Runtime.InteropServices;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Recording;

/// <summary>The recording of one boot, which has one monotonic clock and one spool.</summary>
internal sealed class Session : IDisposable
{
    // A receiver takes some seconds to be heard; that is not worth a line in the log.
    private const double WarmUpSeconds = 30;
    private const double SilenceSeconds = 3;

    // A backlog is worked off in helpings, so that capture's pipe does not fill meanwhile.
    private const int StretchesPerSecond = 240;

    // Every second tick. With the second that is being gathered and the filter's reach, a cut takes under 5 s.
    private const double SyncSeconds = 1.9;

    private readonly Spool spool;
    private readonly Recorder recorder;
    private readonly IPace pace;
    private readonly Dictionary<GapCause, MonotonicTime> noticed = [];
    private readonly MonotonicTime?[] ends = new MonotonicTime?[ChannelCounts.Length];
    private MonotonicTime? began;
    private MonotonicTime pageBegan;
    private MonotonicTime lastSecond;
    private MonotonicTime lastConversion;
    private MonotonicTime marked;
    private bool hasConverted;
    private MonotonicTime synced;

    public Session(Guid boot, DigitizerFormat format, Spool spool, Recorder recorder)
    {
        (Boot, this.spool, this.recorder) = (boot, spool, recorder);
        recorder.SpoolMovedOn(isNew: true);
        Timer = new SampleTimer(spool, recorder);
        pace = format.IsMultiplexed ? new UnevenPace(format, Keep) : new EvenPace(format, Keep);
    }

    public Guid Boot { get; }

    public SampleTimer Timer { get; }

    public IReadOnlyList<string> Logged { get; set; } = [];

    public long Untimed => (pace as EvenPace)?.Untimed ?? 0;

    public bool HasWarmedUp(MonotonicTime now) => now > began?.AddSeconds(WarmUpSeconds);

    public bool IsSilent(MonotonicTime now) => now.SecondsSince(lastConversion) > SilenceSeconds;

    public void Add(ReadOnlySpan<Conversion> conversions, bool isPaused)
    {
        hasConverted = true;
        if (isPaused)
        {
            pace.Break();
            return;
        }

        foreach (ref readonly var conversion in conversions)
        {
            pace.Add(conversion);
        }
    }

    /// <summary>Notes something that may make a gap.</summary>
    public void Notice(GapCause cause, MonotonicTime now) => noticed[cause] = now;

    public void Hear(Message kind, ReadOnlySpan<byte> payload, bool isKept)
    {
        if (isKept)
        {
            spool.Writer.Write(kind, payload);
        }

        Timer.Hear(kind, payload);
    }

    /// <summary>Once a second, records what has settled and looks after the spool.</summary>
    /// <returns>Whether it did so now.</returns>
    public bool Advance(MonotonicTime now)
    {
        if (began is null)
        {
            began = pageBegan = lastConversion = now;
        }

        if (now.SecondsSince(lastSecond) < 1)
        {
            return false;
        }

        (lastSecond, lastConversion, hasConverted) = (now, hasConverted ? now : lastConversion, false);
        if (IsSilent(now))
        {
            pace.Break();
        }

        spool.Flush();
        Timer.Drain(now, StretchesPerSecond);
        if (Timer.Progress.ArchivedUntil.SecondsSince(marked) >= Spool.PageSeconds)
        {
            // The archive first, then the mark that says so, and only then are pages let go.
            recorder.Commit();
            spool.Writer.Write(Message.Mark, Timer.Progress);
            spool.Sync();
            spool.DropRead();
            recorder.SpoolMovedOn(isNew: false);
            marked = Timer.Progress.ArchivedUntil;
        }

        if (now.SecondsSince(pageBegan) >= Spool.PageSeconds && !recorder.IsFull)
        {
            spool.TurnPage();
            pageBegan = now;
        }

        if (now.SecondsSince(synced) >= SyncSeconds)
        {
            spool.Sync();
            synced = now;
        }

        return true;
    }

    /// <summary>Capture has ended; if it starts again, its conversions do not follow on.</summary>
    public void Break() => pace.Break();

    public void Finish() => Timer.Finish();

    public void Dispose() => spool.Dispose();

    private void Keep(in Stretch stretch, ReadOnlySpan<float> samples)
    {
        var kept = stretch.FollowsOn ? stretch : stretch with { Cause = CauseAfter(ends[stretch.Channel]) };
        ends[stretch.Channel] = stretch.End;
        spool.Writer.Write(Message.Stretch, kept, MemoryMarshal.AsBytes(samples));
    }

    private GapCause CauseAfter(MonotonicTime? end)
    {
        var found = noticed
            .Where(cause => !(cause.Value < end))
            .Aggregate(GapCause.None, (all, cause) => all | cause.Key);
        return end is null ? GapCause.Start | found
            : found == GapCause.None ? GapCause.Missed
            : found;
    }
}
