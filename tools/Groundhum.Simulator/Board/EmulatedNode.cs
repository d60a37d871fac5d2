using Groundhum.Node.Capture;
using Groundhum.Node.Devices;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Chips;
using Groundhum.Simulator.Gps;

namespace Groundhum.Simulator.Board;

/// <summary>
/// A node's hardware for one boot: a board with a digitizer and a receiver, each with its own crystal.
/// </summary>
public sealed class EmulatedNode
{
    private readonly Guid boot = Guid.NewGuid();

    /// <param name="origin">The true time at power-on.</param>
    public EmulatedNode(
        DigitizerSettings digitizer,
        IAnalogInput input,
        UtcTime origin,
        int seed,
        EmulatedParts? parts = null)
    {
        // Off by up to 50 ppm, and moving by up to 0.1 ppm a minute.
        var random = new Random(seed);
        Crystal Any() => new(100 * (random.NextDouble() - 0.5), 0.1, Phase: Math.Tau * random.NextDouble());
        var (own, chips) = (Any(), Any());
        Board = new EmulatedBoard(new VirtualTime(origin, parts?.BoardCrystal ?? own), seed);
        Chip = Board.Wire(digitizer, input, parts?.ChipCrystal ?? chips);
        Receiver = new GpsReceiver(Board.Time, (parts?.Receiver ?? new GpsReceiverSettings()) with { Seed = seed });

        // A pin that no digitizer's usual wiring takes.
        var wiring = new GpsWiring(PulsePin: 4);
        Settings = new CaptureSettings(digitizer, wiring);
        Board.AttachSerial(wiring.Port, Receiver);
        Board.AttachPin(wiring.PulsePin, Receiver);
    }

    public CaptureSettings Settings { get; }

    public EmulatedBoard Board { get; }

    public EmulatedChip Chip { get; }

    public GpsReceiver Receiver { get; }

    /// <summary>What a capture process on this board writes, up to a true second. Time passes as it is read.</summary>
    public Stream Capture(double untilSeconds, CancellationToken stop = default)
    {
        var written = new MemoryStream();
        var loop = new CaptureLoop(Board, Settings, boot, written);
        var hasEnded = false;
        return new PulledStream(buffer =>
        {
            if (written.Position == written.Length && !hasEnded)
            {
                written.SetLength(0);
                while (written.Length < 1 << 15 && Board.Time.Seconds < untilSeconds)
                {
                    loop.Step();
                }

                if (Board.Time.Seconds >= untilSeconds || stop.IsCancellationRequested)
                {
                    loop.Flush();
                    loop.Dispose();
                    hasEnded = true;
                }

                written.Position = 0;
            }

            return written.Read(buffer.Span);
        });
    }
}

/// <summary>Parts to use in place of the usual: random crystals and a sound receiver.</summary>
public sealed record EmulatedParts(
    Crystal? BoardCrystal = null,
    Crystal? ChipCrystal = null,
    GpsReceiverSettings? Receiver = null);
