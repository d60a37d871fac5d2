using System.Runtime.InteropServices;
using System.Text;
using Groundhum.Formats.Sds;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Recording;

/// <summary>
/// A node's own digitizer as its source of samples: from what capture tells, through the spool and the clock, to the
/// recorder.
/// </summary>
/// <param name="captures">Each stream is one life of the capture process. They end soon after a stop.</param>
public sealed class Acquisition(
    DigitizerFormat format,
    RecordingPlan plan,
    Func<CancellationToken, IEnumerable<Stream>> captures,
    TimeProvider time) : ISampleSource, IDisposable
{
    private readonly SortedDictionary<Part, string> problems = [];
    private volatile InstrumentHealth? health;
    private Session? session;
    private DigitizerFaults faults;
    private bool isPaused;

    public InstrumentHealth? Health => health is { } own && SlowSensors is { } slow ? slow.AddTo(own) : health;

    /// <summary>The battery monitor and the barometer, if there are any.</summary>
    public SlowSensors? SlowSensors { get; init; }

    public void Run(Recorder recorder, CancellationToken stop)
    {
        try
        {
            Begin(recorder);
            foreach (var stream in captures(stop))
            {
                Feed(new BufferedStream(stream, 1 << 16), recorder);
                session?.Break();
            }

            End();
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>The first step of <see cref="Run"/>: records what an earlier run left in its spool.</summary>
    public static void Begin(Recorder recorder) =>
        Spool.Folders(recorder.SpoolRoot).ForEach(folder => Recover(folder, recorder));

    /// <summary>Takes in capture's messages until a stream ends.</summary>
    public void Feed(Stream stream, Recorder recorder)
    {
        var reader = new MessageReader(stream);
        Message kind;
        while (reader.TryRead(out kind, out var payload))
        {
            if (session is null || kind == Message.Hello)
            {
                Greet(kind, payload, recorder);
            }
            else
            {
                Take(session, kind, payload, recorder);
            }
        }

        if (session is null && kind != default)
        {
            throw Foreign();
        }
    }

    /// <summary>The last step of <see cref="Run"/>: records all that still waits.</summary>
    public void End()
    {
        session?.Finish();
        session = null;
        health = health is null ? null : health with { WaitingS = 0 };
    }

    public void Dispose() => session?.Dispose();

    private static BadInputException Foreign() => new("the input is not a capture stream of this version of Groundhum");

    // Capture that starts again within one boot goes on with the same clock and spool.
    private void Greet(Message kind, ReadOnlySpan<byte> payload, Recorder recorder)
    {
        if (
            kind != Message.Hello
            || !MemoryMarshal.TryRead<Hello>(payload, out var hello)
            || hello.Version != Hello.CurrentVersion)
        {
            throw Foreign();
        }

        session?.Break();
        session?.Notice(GapCause.CaptureRestarted, hello.Now);
        faults = default;
        if (session?.Boot != hello.Boot)
        {
            var why = session is null ? recorder.WhyStopped : "the board was started again";
            End();
            var header = new SpoolHeader(SpoolHeader.CurrentVersion, plan, WallOffset(recorder, hello.Now), why);
            session = new Session(
                hello.Boot,
                format,
                Spool.Create(recorder.SpoolRoot, header, recorder.Disk),
                recorder);
        }
    }

    private static void Recover(string folder, Recorder recorder)
    {
        try
        {
            using var spool = Spool.Open(folder, recorder.Disk);
            SampleTimer.Recover(spool, recorder);
        }
        catch (Exception error) when (error is not IOException)
        {
            var aside = $"{folder}.unread-{Guid.NewGuid():N}";
            Directory.Move(folder, aside);
            recorder.Events.Add("repair", $"a spool cannot be read ({error.Message}), and is kept as {aside}");
        }
    }

    // The wall clock only labels samples that never get a time. It has often booted in the past, so the labels are
    // kept clear of what the archive holds.
    private long WallOffset(Recorder recorder, MonotonicTime now)
    {
        var clear = ArchiveTail.Ends(recorder.ArchiveFolder).Values.Select(end => end.AddSeconds(1));
        return clear.Append(UtcTime.From(time.GetUtcNow())).Max().Nanoseconds - now.Nanoseconds;
    }

    private void Take(Session session, Message kind, ReadOnlySpan<byte> payload, Recorder recorder)
    {
        switch (kind)
        {
            case Message.Conversions:
                session.Add(MemoryMarshal.Cast<byte, Conversion>(payload), isPaused);
                break;
            case Message.Problem:
                problems[(Part)payload[0]] = Encoding.UTF8.GetString(payload[1..]);
                break;
            default:
                session.Hear(kind, payload, isKept: !recorder.IsFull);
                break;
        }

        if (kind != Message.Tick)
        {
            return;
        }

        var tick = MemoryMarshal.Read<Tick>(payload);
        var cause =
            recorder.IsFull ? GapCause.CardFull
            : tick.Faults.Restarts > faults.Restarts ? GapCause.ChipRestarted
            : tick.Faults.BadFrames > faults.BadFrames ? GapCause.DamagedFrames
            : GapCause.None;
        session.Notice(cause, tick.Now);
        faults = tick.Faults;
        if (session.Advance(tick.Now))
        {
            var utc = session.Timer.Clock.Read(tick.Now) is { IsSecondSure: true } reading
                ? reading.Utc
                : (UtcTime?)null;
            isPaused = recorder.IsFull || (utc is { } sure && recorder.IsIdleAt(sure));
            Report(session, tick, utc, recorder);
        }
    }

    private void Report(Session session, Tick tick, UtcTime? utc, Recorder recorder)
    {
        var gps = session.Timer.Clock.Status;
        var opening = problems.Where(problem => problem.Value.Length > 0).ToList();
        string?[] found =
        [
            .. opening.Select(problem => problem.Value),
            session.IsSilent(tick.Now) && !opening.Exists(problem => problem.Key == Part.Digitizer)
                ? $"The {format.Chip} has stopped converting, and is being started again. Look at its supply and wires."
                : null,
            plan.Gps is null || opening.Exists(problem => problem.Key != Part.Digitizer) ? null : gps.Problem,
        ];
        List<string> now = [.. found.OfType<string>()];
        if (session.HasWarmedUp(tick.Now))
        {
            now.Except(session.Logged).ToList().ForEach(problem => recorder.Events.Add("part", problem));
            if (now.Count == 0 && session.Logged.Count > 0)
            {
                recorder.Events.Add("part", "All parts are well again.");
            }

            session.Logged = now;
        }

        health = new InstrumentHealth(
            now,
            gps.HasFix,
            gps.Satellites,
            gps.MeanPosition?.LatitudeDeg,
            gps.MeanPosition?.LongitudeDeg,
            session.Timer.UncertaintySeconds,
            session.Timer.WaitingSince is { } since ? tick.Now.SecondsSince(since) : 0,
            tick.Faults.Missed + session.Untimed,
            tick.Faults.BadFrames,
            tick.Faults.Restarts,
            utc);
    }
}
