using System.Runtime.InteropServices;
using System.Text;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;
using Groundhum.Node.Timing;

namespace Groundhum.Node.Capture;

/// <summary>
/// Reads conversions, pulses and the receiver's bytes, and passes them on as they are. While the parts are sound it
/// allocates nothing, so no garbage collection can make it miss a conversion. A part that cannot be had is reported
/// and tried again.
/// </summary>
public sealed class CaptureLoop : IDisposable
{
    // Fine enough to tell which pulse a sentence follows; a UART's buffer lasts much longer.
    private const double PollSeconds = 0.02;
    private const double FlushSeconds = 0.2;
    private const double RetrySeconds = 5;
    private const double LeapPollSeconds = 10;

    private readonly IBoard board;
    private readonly CaptureSettings settings;
    private readonly MessageWriter writer;
    private readonly Conversion[] conversions = new Conversion[256];
    private readonly byte[] serialBytes = new byte[1024];
    private readonly string?[] problems = new string?[3];
    private IDigitizer? digitizer;
    private IEdgeSource? pulses;
    private ISerialPort? receiver;
    private int held;
    private MonotonicTime portEmptyAt;
    private MonotonicTime nextPoll;
    private MonotonicTime nextFlush;
    private MonotonicTime nextRetry;
    private MonotonicTime nextLeapPoll;

    /// <param name="boot">Names this boot of the board.</param>
    public CaptureLoop(IBoard board, CaptureSettings settings, Guid boot, Stream output)
    {
        (this.board, this.settings) = (board, settings);
        writer = new MessageWriter(output);
        writer.Write(Message.Hello, new Hello(Hello.CurrentVersion, boot, board.Clock.Now));
    }

    /// <summary>Waits up to about 50 ms for the digitizer, and does whatever else is due.</summary>
    public void Step()
    {
        if (digitizer is null)
        {
            board.Clock.Wait(PollSeconds);
        }
        else
        {
            held += digitizer.Read(conversions.AsSpan(held));
        }

        var now = board.Clock.Now;
        if (now >= nextPoll || held > conversions.Length - 64)
        {
            nextPoll = now.AddSeconds(PollSeconds);
            Poll(now);
        }
    }

    /// <summary>Passes on all that it holds.</summary>
    public void Flush()
    {
        PassConversions();
        writer.Write(Message.Tick, new Tick(board.Clock.Now, digitizer?.Faults ?? default));
        writer.Flush();
    }

    public void Dispose()
    {
        digitizer?.Dispose();
        pulses?.Dispose();
        receiver?.Dispose();
    }

    private void Poll(MonotonicTime now)
    {
        PassConversions();
        while (pulses is not null && pulses.TryRead(0, out var edge))
        {
            writer.Write(Message.Pulse, edge);
        }

        PassSerial(now);
        if (
            now >= nextRetry
            && (digitizer is null || (settings.Gps is not null && (pulses is null || receiver is null))))
        {
            OpenMissing();
            nextRetry = board.Clock.Now.AddSeconds(RetrySeconds);
        }

        if (now >= nextFlush)
        {
            nextFlush = now.AddSeconds(FlushSeconds);
            Flush();
        }
    }

    private void PassConversions()
    {
        if (held > 0)
        {
            writer.Write(Message.Conversions, MemoryMarshal.AsBytes(conversions.AsSpan(0, held)));
            held = 0;
        }
    }

    private void PassSerial(MonotonicTime now)
    {
        var count = receiver?.Read(serialBytes) ?? 0;
        if (count > 0)
        {
            writer.Write(Message.Serial, new Arrival(portEmptyAt, board.Clock.Now), serialBytes.AsSpan(0, count));
        }

        portEmptyAt = count < serialBytes.Length ? now : portEmptyAt;
        if (receiver is not null && now >= nextLeapPoll)
        {
            nextLeapPoll = now.AddSeconds(LeapPollSeconds);
            receiver.Write(GpsClock.LeapCountPoll);
        }
    }

    private void OpenMissing()
    {
        if (settings.Gps is { } gps)
        {
            receiver ??= Open(Part.Receiver, () => board.OpenSerial(gps.Port, gps.Baud));
            pulses ??= Open(Part.Pulses, () => gps.OpenPulses(board));
        }

        digitizer ??= Open(Part.Digitizer, () =>
        {
            var opened = settings.Digitizer.Open(board);
            try
            {
                opened.Start();
                return opened;
            }
            catch
            {
                opened.Dispose();
                throw;
            }
        });
    }

    private T? Open<T>(Part part, Func<T> open)
        where T : class
    {
        var (opened, problem) = (default(T), "");
        try
        {
            opened = open();
        }
        catch (Exception error) when (error is HardwareException or IOException)
        {
            problem = error.Message;
        }

        if (problem != problems[(int)part])
        {
            writer.Write(Message.Problem, part, Encoding.UTF8.GetBytes(problems[(int)part] = problem));
        }

        return opened;
    }
}
