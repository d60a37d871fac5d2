using System.Device.I2c;
using Groundhum.Node.Hardware;
using Iot.Device.Bmxx80;
using Iot.Device.Bmxx80.PowerMode;
using Binding = Iot.Device.Bmxx80.Bme280;

namespace Groundhum.Node.Devices.Bme280;

public sealed record AirReading(double Pascals, double Celsius);

/// <summary>Lets the chip measure by itself, so that a reading needs no wait, nor the binding's sleeping one.</summary>
public sealed class Barometer : IDisposable
{
    private const byte Id = 0x60;

    // Temperature once, pressure four times, normal mode.
    private const byte ControlValue = 0b001_011_11;

    // The binding allows 21 ms for a measurement with these settings.
    private const double FirstResultSeconds = 40e-3;

    private readonly BarometerSettings settings;
    private readonly IBoardClock clock;
    private readonly I2cDevice i2c;

    // Never disposed, as it would close the bus.
    private Binding? binding;

    internal Barometer(BarometerSettings settings, IBoardClock clock, I2cDevice i2c) =>
        (this.settings, this.clock, this.i2c) = (settings, clock, i2c);

    private enum Register : byte
    {
        Id = 0xD0,
        Control = 0xF4,
    }

    /// <returns>What was found, for people.</returns>
    /// <exception cref="HardwareException">The chip is absent or is another.</exception>
    public string Start()
    {
        binding = null;
        try
        {
            var id = ReadRegister(Register.Id);
            Wiring.RequireDriven("BME280", [id], "SDA, SCL and their pull-ups");
            if (id != Id)
            {
                throw new HardwareException(
                    $"The chip at 0x{settings.I2cAddress:X2} gives ID 0x{id:X2}, where a BME280 gives 0x{Id:X2}. "
                    + "Look at which chip it is: the BMP280 looks the same.");
            }

            var chip = new Binding(i2c) { TemperatureSampling = Sampling.UltraLowPower };
            chip.PressureSampling = Sampling.Standard;
            chip.SetPowerMode(Bmx280PowerMode.Normal);
            clock.Wait(FirstResultSeconds);
            binding = ReadRegister(Register.Control) == ControlValue
                ? chip
                : throw new HardwareException("The BME280 does not keep its settings. Look at its supply.");
            return $"BME280 (ID 0x{Id:X2}) at 0x{settings.I2cAddress:X2}";
        }
        catch (IOException)
        {
            throw new HardwareException(Wiring.I2cAdvice("BME280", settings.I2cBus, settings.I2cAddress));
        }
    }

    /// <summary>None if the chip misbehaves; the next call then starts it again, which takes 50 ms.</summary>
    public AirReading? Read()
    {
        try
        {
            if (binding is null)
            {
                Start();
            }

            // The settings come last: a reset puts plausible values in the results, and the chip to sleep.
            if (binding!.TryReadTemperature(out var temperature) && binding.TryReadPressure(out var pressure)
                && ReadRegister(Register.Control) == ControlValue
                && pressure.Pascals is > 30_000 and < 110_000 && temperature.DegreesCelsius is > -40 and < 85)
            {
                return new AirReading(pressure.Pascals, temperature.DegreesCelsius);
            }
        }
        catch (Exception error) when (error is HardwareException or IOException)
        {
            // No reading, as for any other fault.
        }

        binding = null;
        return null;
    }

    public void Dispose() => i2c.Dispose();

    private byte ReadRegister(Register register)
    {
        Span<byte> value = stackalloc byte[1];
        i2c.WriteRead([(byte)register], value);
        return value[0];
    }
}
