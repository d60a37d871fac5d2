using System.Device.I2c;
using Groundhum.Node.Hardware;
using Binding = Iot.Device.Adc.Ina219;

namespace Groundhum.Node.Devices.Ina219;

/// <param name="Volts">On the load's side of the shunt.</param>
/// <param name="Amperes">Positive while the battery is drained.</param>
public sealed record BatteryReading(double Volts, double Amperes);

/// <summary>
/// Runs the chip as it comes out of reset (32 V, ±320 mV, continuous) and works the current out from the shunt, so an
/// unseen reset changes nothing. The binding resets it; its reading methods sleep on the system's clock, so the two
/// results are read here, with the binding's scales.
/// </summary>
public sealed class BatteryMonitor : IDisposable
{
    // As in Linux's ina2xx driver.
    private const int ResetConfig = 0x399F;
    private const int ShuntLimit = 32_000;
    private const double VoltsPerBusCount = 4e-3;
    private const double VoltsPerShuntCount = 10e-6;

    // Both conversions take 532 µs.
    private const double FirstResultSeconds = 2e-3;

    private readonly BatteryMonitorSettings settings;
    private readonly IBoardClock clock;
    private readonly I2cDevice i2c;
    private bool isRunning;

    internal BatteryMonitor(BatteryMonitorSettings settings, IBoardClock clock, I2cDevice i2c) =>
        (this.settings, this.clock, this.i2c) = (settings, clock, i2c);

    private enum Register : byte
    {
        Config = 0,
        Shunt = 1,
        Bus = 2,
    }

    /// <returns>What was found, for people.</returns>
    /// <exception cref="HardwareException">The chip is absent or is another.</exception>
    public string Start()
    {
        isRunning = false;
        try
        {
            using var binding = new Binding(i2c);
            binding.Reset();
            clock.Wait(FirstResultSeconds);

            // It has no ID, but its configuration after a reset is its own.
            var found = i2c.ReadWord((byte)Register.Config);
            Wiring.RequireDriven("INA219", BitConverter.GetBytes(found), "SDA, SCL and their pull-ups");
            if (found != ResetConfig)
            {
                throw new HardwareException(
                    $"The chip at 0x{settings.I2cAddress:X2} is no INA219: it resets to 0x{found:X4}, "
                    + $"not 0x{ResetConfig:X4}. Look at which chip it is, and at the address setting.");
            }
        }
        catch (IOException)
        {
            throw new HardwareException(Wiring.I2cAdvice("INA219", settings.I2cBus, settings.I2cAddress));
        }

        isRunning = true;
        return $"INA219 at 0x{settings.I2cAddress:X2}, shunt {settings.ShuntOhms} Ω";
    }

    /// <summary>
    /// None if the chip misbehaves, when the next call starts it again, or if the current is off scale.
    /// </summary>
    public BatteryReading? Read()
    {
        try
        {
            if (!isRunning)
            {
                Start();
            }

            var bus = i2c.ReadWord((byte)Register.Bus);
            var shunt = (short)i2c.ReadWord((byte)Register.Shunt);

            // A bus register of zero has not even its conversion-ready bit: nothing was measured since a reset.
            isRunning = i2c.ReadWord((byte)Register.Config) == ResetConfig && bus is not (0 or 0xFFFF);
            return isRunning && Math.Abs((int)shunt) < ShuntLimit
                ? new BatteryReading((bus >> 3) * VoltsPerBusCount, shunt * VoltsPerShuntCount / settings.ShuntOhms)
                : null;
        }
        catch (Exception error) when (error is HardwareException or IOException)
        {
            isRunning = false;
            return null;
        }
    }

    public void Dispose() => i2c.Dispose();
}
