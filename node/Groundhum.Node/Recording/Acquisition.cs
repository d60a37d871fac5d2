using System.Runtime.InteropServices;
using System.Text;
using Groundhum.Formats.Sds;
using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging;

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
    TimeProvider time,
    ILogger log) : ISampleSource
{
    private readonly SortedDictionary<Part, string> problems = [];
    private volatile InstrumentHealth? health;

    public InstrumentHealth? Health => health is { } own && SlowSensors is { } slow ? slow.AddTo(own) : health;

    /// <summary>The battery monitor and the barometer, if there are any.</summary>
    public SlowSensors? SlowSensors { get; init; }

    public void Run(Recorder recorder, CancellationToken stop)
    {
        var root = Path.GetFullPath(Path.Combine(recorder.ArchiveFolder, "..", "spool"));
        Spool.Folders(root).ForEach(folder => Recover(folder, recorder));
        Session? session = null;
        try
        {
            foreach (var stream in captures(stop))
            {
                var reader = new MessageReader(new BufferedStream(stream, 1 << 16));
                Message kind;
                var isFirst = true;
                for (; reader.TryRead(out kind, out var payload); isFirst = false)
                {
                    if (isFirst || kind == Message.Hello)
                    {
                        session = Greet(kind, payload, session, root, recorder);
                    }
                    else
                    {
                        Take(session!, kind, payload);
                    }
                }

                if (isFirst && kind != default)
                {
                    throw Foreign();
                }

                session?.Break();
            }

            session?.Finish();
        }
        finally
        {
            session?.Dispose();
        }

        health = health is null ? null : health with { WaitingS = 0 };
    }

    private static BadInputException Foreign() => new("the input is not a capture stream of this version of Groundhum");

    // Capture that starts again within one boot goes on with the same clock and spool.
    private Session Greet(Message kind, ReadOnlySpan<byte> payload, Session? session, string root, Recorder recorder)
    {
        if (
            kind != Message.Hello
            || !MemoryMarshal.TryRead<Hello>(payload, out var hello)
            || hello.Version != Hello.CurrentVersion)
        {
            throw Foreign();
        }

        session?.Break();
        if (session?.Boot == hello.Boot)
        {
            return session;
        }

        session?.Finish();
        var header = new SpoolHeader(SpoolHeader.CurrentVersion, plan, WallOffset(recorder, hello.Now));
        return new Session(hello.Boot, format, Spool.Create(root, header), recorder, time);
    }

    private void Recover(string folder, Recorder recorder)
    {
        try
        {
            using var spool = Spool.Open(folder);
            SampleTimer.Recover(spool, recorder);
            log.SpoolRecovered(folder);
        }
        catch (Exception error) when (error is not IOException)
        {
            Directory.Move(folder, $"{folder}.unread-{Guid.NewGuid():N}");
            log.SpoolSetAside(folder, error.Message);
        }
    }

    // The wall clock only labels samples that never get a time. It has often booted in the past, so the labels are
    // kept clear of what the archive holds.
    private long WallOffset(Recorder recorder, MonotonicTime now)
    {
        var clear = ArchiveEnd.Of(recorder.ArchiveFolder).Values.Select(end => end.AddSeconds(1));
        return clear.Append(UtcTime.From(time.GetUtcNow())).Max().Nanoseconds - now.Nanoseconds;
    }

    private void Take(Session session, Message kind, ReadOnlySpan<byte> payload)
    {
        switch (kind)
        {
            case Message.Conversions:
                session.Add(MemoryMarshal.Cast<byte, Conversion>(payload));
                break;
            case Message.Problem:
                problems[(Part)payload[0]] = Encoding.UTF8.GetString(payload[1..]);
                break;
            default:
                session.Hear(kind, payload);
                break;
        }

        if (kind == Message.Tick && MemoryMarshal.Read<Tick>(payload) is var tick && session.Advance(tick.Now))
        {
            Report(session, tick);
        }
    }

    private void Report(Session session, Tick tick)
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
            now.Except(session.Logged)
                .ToList()
                .ForEach(problem => log.PartProblem(plan.Channels[0].Id.Station, problem));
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
            tick.Faults.Restarts);
    }
}
