using Groundhum.Node.Hardware;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Gps;

/// <summary>An emulated GNSS receiver: its PPS pin, and a serial port that delivers at the baud rate.</summary>
public sealed class GpsReceiver : IEdgeSchedule, ISerialPort
{
    private const double LeastDelaySeconds = 0.05;
    private const double MostDelaySeconds = 0.9;
    private const double LateDelaySeconds = 1.1;

    // A start bit, eight data bits and a stop bit.
    private const double BitsPerByte = 10;

    private readonly VirtualTime time;
    private readonly GpsReceiverSettings settings;
    private readonly GpsTimeline timeline;
    private readonly GpsPulsePin pin;
    private readonly GpsBurst burst;
    private readonly double byteSeconds;
    private long epoch;
    private double burstStart;
    private int sent;
    private int pollMatched;
    private double polledAt = double.PositiveInfinity;

    public GpsReceiver(VirtualTime time, GpsReceiverSettings settings)
    {
        if (settings.LeapSecondBefore is { Day: not 1 })
        {
            throw new ArgumentException("A leap second comes only before the first of a month.", nameof(settings));
        }

        (this.time, this.settings) = (time, settings);
        timeline = new GpsTimeline(time.Origin, settings);
        pin = new GpsPulsePin(timeline, settings);
        burst = new GpsBurst(timeline, settings);
        byteSeconds = BitsPerByte / settings.Baud;
        epoch = timeline.EpochAt(time.Seconds);
        ComposeNext();
    }

    private static ReadOnlySpan<byte> Poll => "$PUBX,04*37\r\n"u8;

    /// <summary>The true UTC at a true second; through a leap second, 23:59:59 passes twice.</summary>
    public UtcTime TrueUtc(double seconds)
    {
        var continuous = time.Origin.AddSeconds(seconds);
        var hasLeapt = settings.LeapSecondBefore is { } day && continuous >= UtcTime.StartOf(day);
        return hasLeapt ? continuous.AddSeconds(-1) : continuous;
    }

    public double NextEdgeAfter(double seconds, EdgeKind kind) => pin.NextEdgeAfter(seconds, kind);

    public int Read(Span<byte> buffer)
    {
        var given = 0;
        while (given < buffer.Length && time.Seconds > burstStart)
        {
            var arrived = (int)Math.Min(burst.Bytes.Length, (time.Seconds - burstStart) / byteSeconds);
            var count = Math.Min(arrived - sent, buffer.Length - given);
            burst.Bytes.Slice(sent, count).CopyTo(buffer[given..]);
            given += count;
            sent += count;
            if (sent < burst.Bytes.Length)
            {
                break;
            }

            ComposeNext();
        }

        return given;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            pollMatched = next == Poll[pollMatched] ? pollMatched + 1 : next == Poll[0] ? 1 : 0;
            if (pollMatched == Poll.Length)
            {
                pollMatched = 0;
                polledAt = settings.AnswersLeapCountPoll ? Math.Min(polledAt, time.Seconds) : polledAt;
            }
        }
    }

    public void Dispose()
    {
    }

    private void ComposeNext()
    {
        epoch++;
        var jitter = settings.DelayJitterSeconds * (2 * timeline.Chance(epoch, use: 3) - 1);
        var delay = timeline.Chance(epoch, use: 4) < settings.LateShare
            ? LateDelaySeconds
            : Math.Clamp(settings.DelaySeconds + jitter, LeastDelaySeconds, MostDelaySeconds);
        burstStart = Math.Max(burstStart + sent * byteSeconds, timeline.SecondsAt(epoch) + delay);
        sent = 0;
        var answersPoll = polledAt <= burstStart;
        polledAt = answersPoll ? double.PositiveInfinity : polledAt;
        burst.Compose(epoch, answersPoll);
    }
}
