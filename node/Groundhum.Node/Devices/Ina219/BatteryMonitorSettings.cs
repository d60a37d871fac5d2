using System.Device.I2c;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices.Ina219;

/// <summary>An INA219 with its shunt in the battery's positive lead.</summary>
public sealed record BatteryMonitorSettings
{
    public int I2cBus { get; init; } = 1;

    public int I2cAddress { get; init; } = 0x40;

    public double ShuntOhms { get; init; } = 0.1;

    /// <exception cref="Seismology.BadInputException">A setting is not one that the chip has.</exception>
    /// <exception cref="HardwareException">The bus cannot be had.</exception>
    public BatteryMonitor Open(IBoard board)
    {
        SettingRules.RequireWithin("INA219", "I2C address", I2cAddress, 0x40, 0x4F);
        SettingRules.RequireWithin("INA219", "shunt in ohms", ShuntOhms, 0.0001, 100);
        return new BatteryMonitor(this, board.Clock, board.OpenI2c(new I2cConnectionSettings(I2cBus, I2cAddress)));
    }
}
