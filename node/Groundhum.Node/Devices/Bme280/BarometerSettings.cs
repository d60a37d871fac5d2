using System.Device.I2c;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Bme280;

/// <summary>A BME280 on I2C.</summary>
public sealed record BarometerSettings
{
    public int I2cBus { get; init; } = 1;

    /// <summary>0x76 or 0x77.</summary>
    public int I2cAddress { get; init; } = 0x76;

    /// <exception cref="Seismology.BadInputException">A setting is not one that the chip has.</exception>
    /// <exception cref="HardwareException">The bus cannot be had.</exception>
    public Barometer Open(IBoard board)
    {
        SettingRules.Choose("BME280", "I2C address", I2cAddress, 0x76, 0x77);
        return new Barometer(this, board.Clock, board.OpenI2c(new I2cConnectionSettings(I2cBus, I2cAddress)));
    }
}
