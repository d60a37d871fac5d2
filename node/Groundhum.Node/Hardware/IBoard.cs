using System.Device.I2c;
using System.Device.Spi;

namespace Groundhum.Node.Hardware;

/// <summary>
/// Everything of the hardware that a node touches. Linux stands behind it on a board and the simulator in tests, so
/// all code above it is the code that ships. What cannot be opened throws a <see cref="HardwareException"/>.
/// </summary>
public interface IBoard
{
    IBoardClock Clock { get; }

    SpiDevice OpenSpi(SpiConnectionSettings settings);

    I2cDevice OpenI2c(I2cConnectionSettings settings);

    /// <param name="pin">The line of the header's GPIO chip; on a Raspberry Pi, its BCM number.</param>
    IEdgeSource OpenEdges(int pin, EdgeKind kind);

    IOutputPin OpenOutput(int pin, bool isHigh);

    /// <summary>The rising edges of a kernel PPS device such as /dev/pps0, on the monotonic clock.</summary>
    IEdgeSource OpenPulses(string device);

    /// <param name="port">A serial device, or gpsd://HOST:PORT.</param>
    ISerialPort OpenSerial(string port, int baud);
}

public interface IBoardClock
{
    MonotonicTime Now { get; }

    /// <summary>Waits at least this long; it spins for short waits, and allocates nothing.</summary>
    void Wait(double seconds);
}

public enum EdgeKind
{
    Rising,
    Falling,
}

/// <param name="Time">Stamped by the kernel: late by the interrupt latency, never early.</param>
/// <param name="Sequence">Counts every edge that the kernel saw, so a step of more than one shows lost events.</param>
public readonly record struct Edge(MonotonicTime Time, uint Sequence);

public interface IEdgeSource : IDisposable
{
    /// <summary>Takes the oldest edge not yet read, waiting up to a time for one. It allocates nothing.</summary>
    bool TryRead(double timeoutSeconds, out Edge edge);
}

public interface IOutputPin : IDisposable
{
    void Write(bool isHigh);
}

public interface ISerialPort : IDisposable
{
    /// <summary>Takes the bytes that have arrived, which may be none, without waiting or allocating.</summary>
    int Read(Span<byte> buffer);

    void Write(ReadOnlySpan<byte> bytes);
}

/// <summary>A part that does not work. The message says what was found, and which wire or setting to look at.</summary>
public sealed class HardwareException(string message) : Exception(message);
