using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>How a digitizer is wired and set up. Each chip has its own, with the usual wiring as defaults.</summary>
public abstract record DigitizerSettings
{
    /// <summary>What its conversions mean; known without the chip.</summary>
    /// <exception cref="Seismology.BadInputException">A setting is not one that the chip has.</exception>
    public abstract DigitizerFormat Format { get; }

    /// <summary>Opens the bus and the pins. The chip is not spoken to until <see cref="IDigitizer.Start"/>.</summary>
    /// <exception cref="HardwareException">The bus or a pin cannot be had.</exception>
    public abstract IDigitizer Open(IBoard board);
}

/// <param name="RateHz">Conversions of each channel in a second, nominally; the true rate is measured.</param>
/// <param name="UnitsPerCount">Volts at the chip's input, or m/s² if it is an accelerometer.</param>
/// <param name="FullScaleCounts">The largest magnitude that it gives; the signal is clipped there.</param>
/// <param name="DelaySeconds">From the instant that a conversion stands for to its data-ready edge.</param>
/// <param name="FilterGain">The magnitude of the chip's digital filter at a frequency in Hz; 1 at zero.</param>
public sealed record DigitizerFormat(
    string Chip,
    int Channels,
    double RateHz,
    bool IsMultiplexed,
    bool IsAccelerometer,
    double UnitsPerCount,
    int FullScaleCounts,
    double DelaySeconds,
    Func<double, double> FilterGain)
{
    /// <summary>How well the delay is known. It adds to the stated uncertainty of every sample.</summary>
    public double DelayUncertaintySeconds { get; init; }

    /// <summary>
    /// Whether the delay is a number of the chip's clock cycles, so that it stretches with a slow clock.
    /// </summary>
    public bool DelayFollowsClock { get; init; } = true;
}
