using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Capture;

/// <summary>The parts that capture reads.</summary>
/// <param name="Gps">Null for a node with no receiver, whose time is always doubtful.</param>
public sealed record CaptureSettings(DigitizerSettings Digitizer, GpsWiring? Gps);

/// <param name="Port">A serial device, or gpsd://HOST:PORT.</param>
/// <param name="PulsePin">The GPIO on PPS.</param>
/// <param name="PulseDevice">A kernel PPS device to read in place of that pin.</param>
public sealed record GpsWiring(
    string Port = "/dev/serial0",
    int Baud = 9600,
    int PulsePin = 18,
    string? PulseDevice = null)
{
    internal IEdgeSource OpenPulses(IBoard board) =>
        PulseDevice is null ? board.OpenEdges(PulsePin, EdgeKind.Rising) : board.OpenPulses(PulseDevice);
}
