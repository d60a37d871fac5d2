using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>A chip that turns motion or voltage into counts.</summary>
public interface IDigitizer : IDisposable
{
    /// <summary>Counts of what went wrong since the driver was made.</summary>
    DigitizerFaults Faults { get; }

    /// <summary>Resets the chip, probes its identity, sets it up, reads the settings back and starts it.</summary>
    /// <returns>What was found, for people: "ADS131M04 (ID 0x2403), gain 32, 500 Hz".</returns>
    /// <exception cref="HardwareException">The chip is absent or does not behave.</exception>
    string Start();

    /// <summary>
    /// Waits at most about 50 ms for conversions, and gives them oldest first. While the chip is sound this
    /// allocates nothing. It does not throw for a chip that resets, hangs or talks nonsense: it starts the chip
    /// again, for as long as that takes, and gives nothing that it cannot vouch for.
    /// </summary>
    /// <param name="conversions">Room for at least 64.</param>
    int Read(Span<Conversion> conversions);
}

/// <param name="Missed">Conversions that the chip made and the host did not get.</param>
/// <param name="BadFrames">Frames that failed their CRC or made no sense.</param>
public readonly record struct DigitizerFaults(long Missed, long BadFrames, long Restarts);
