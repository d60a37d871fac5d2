using System.Device.I2c;
using System.Device.Spi;
using Groundhum.Node.Devices;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Chips;

namespace Groundhum.Simulator.Board;

/// <summary>A board that emulated parts are wired to before the node opens them. The rest of it is unwired.</summary>
public sealed class EmulatedBoard(VirtualTime time, int seed = 1, Latency? latency = null) : IBoard
{
    private readonly HostClock host = new(time);
    private readonly Dictionary<(int Bus, int ChipSelect), EmulatedChip> spiChips = [];
    private readonly Dictionary<(int Bus, int Address), EmulatedChip> i2cChips = [];
    private readonly Dictionary<int, IEdgeSchedule> drivenPins = [];
    private readonly Dictionary<int, Action<bool>> listeners = [];
    private readonly Dictionary<string, IEdgeSchedule> pulses = [];
    private readonly Dictionary<string, ISerialPort> ports = [];
    private readonly HashSet<int> takenPins = [];
    private readonly Random seeds = new(seed);

    public VirtualTime Time => time;

    public IBoardClock Clock => host;

    public double I2cHz { get; init; } = 400_000;

    /// <summary>Keeps the node's thread from running for a while. The kernel goes on stamping edges.</summary>
    public void Stall(double atSeconds, double forSeconds) => host.Stall(atSeconds, forSeconds);

    /// <summary>Attaches the chip that the settings describe. The input gives a value for each channel.</summary>
    public EmulatedChip Wire(DigitizerSettings settings, IAnalogInput input, Crystal crystal) =>
        DigitizerWiring.Attach(this, settings, input, crystal, seeds.Next());

    public void AttachSpi<T>(int bus, int chipSelect, T chip)
        where T : EmulatedChip, ISpiChip => spiChips[(bus, chipSelect)] = chip;

    public void AttachI2c<T>(int bus, int address, T chip)
        where T : EmulatedChip, II2cChip => i2cChips[(bus, address)] = chip;

    /// <summary>Wires a part's output to a pin.</summary>
    public void AttachPin(int pin, IEdgeSchedule edges) => drivenPins[pin] = edges;

    /// <summary>Wires a pin to a part's input, which is told each level that the node writes.</summary>
    public void AttachListener(int pin, Action<bool> listener) => listeners[pin] = listener;

    public void AttachPulses(string device, IEdgeSchedule edges) => pulses[device] = edges;

    public void AttachSerial(string port, ISerialPort serial) => ports[port] = serial;

    public SpiDevice OpenSpi(SpiConnectionSettings settings) =>
        new EmulatedSpi(settings, time, host, spiChips.GetValueOrDefault((settings.BusId, settings.ChipSelectLine)));

    public I2cDevice OpenI2c(I2cConnectionSettings settings) => new EmulatedI2c(
        settings, I2cHz, time, host, i2cChips.GetValueOrDefault((settings.BusId, settings.DeviceAddress)));

    public IEdgeSource OpenEdges(int pin, EdgeKind kind) =>
        Listen(drivenPins.GetValueOrDefault(pin) ?? new Unwired(), kind, Take(pin));

    public IOutputPin OpenOutput(int pin, bool isHigh)
    {
        var output = new Output(host, listeners.GetValueOrDefault(pin), Take(pin));
        output.Write(isHigh);
        return output;
    }

    public IEdgeSource OpenPulses(string device) => pulses.TryGetValue(device, out var edges)
        ? Listen(edges, EdgeKind.Rising, null)
        : throw new HardwareException($"There is no {device}. Look for dtoverlay=pps-gpio in config.txt.");

    public ISerialPort OpenSerial(string port, int baud) => ports.GetValueOrDefault(port)
        ?? throw new HardwareException($"There is no {port}. Look at the port setting.");

    private Action Take(int pin) => takenPins.Add(pin)
        ? () => takenPins.Remove(pin)
        : throw new HardwareException($"GPIO {pin} is in use. Look for two parts set to the same pin.");

    private Input Listen(IEdgeSchedule edges, EdgeKind kind, Action? release)
    {
        var line = new EdgeLine(time, edges, kind, latency ?? new Latency(), seeds.Next());
        if (edges is EmulatedChip chip)
        {
            chip.ReadyLine = line;
        }

        return new Input(host, line, release);
    }

    private sealed class Unwired : IEdgeSchedule
    {
        public double NextEdgeAfter(double seconds, EdgeKind kind) => double.PositiveInfinity;
    }

    private sealed class Input(HostClock host, EdgeLine line, Action? release) : IEdgeSource
    {
        public bool TryRead(double timeoutSeconds, out Edge edge)
        {
            host.Run();
            var isRead = line.TryRead(timeoutSeconds, out edge);
            host.Run();
            return isRead;
        }

        public void Dispose()
        {
            line.Dispose();
            release?.Invoke();
        }
    }

    private sealed class Output(HostClock host, Action<bool>? listener, Action release) : IOutputPin
    {
        private const double WriteSeconds = 2e-6;

        public void Write(bool isHigh)
        {
            host.Wait(WriteSeconds);
            listener?.Invoke(isHigh);
        }

        public void Dispose() => release();
    }
}
