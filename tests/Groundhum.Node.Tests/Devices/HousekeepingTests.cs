using Groundhum.Node.Devices.Bme280;
using Groundhum.Node.Devices.Ina219;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;

namespace Groundhum.Node.Tests.Devices;

public class HousekeepingTests
{
    private readonly EmulatedBoard board = new(new VirtualTime(Signals.Start, Crystal.Perfect));

    [Theory]
    [InlineData(12.6, 0.35)]
    [InlineData(25.2, -1.2)]
    public void The_battery_is_read_above_16_volts_and_while_it_charges(double volts, double amperes)
    {
        board.AttachI2c(1, 0x40, new Ina219Chip(board.Time, new Steady(volts, amperes)));
        using var monitor = new BatteryMonitorSettings().Open(board);
        monitor.Start();

        var reading = monitor.Read()!;

        Assert.Equal(volts, reading.Volts, 0.004);
        Assert.Equal(amperes, reading.Amperes, 1e-4);
    }

    [Theory]
    [InlineData(ChipFault.Reset)]
    [InlineData(ChipFault.Absent)]
    [InlineData(ChipFault.StuckZeros)]
    [InlineData(ChipFault.StuckOnes)]
    public void A_fault_gives_no_reading_rather_than_a_wrong_one_and_passes(ChipFault fault)
    {
        var ina = new Ina219Chip(board.Time, new Steady(12, 0.5));
        var bme = new Bme280Chip(board.Time, new Steady(98_765, -7.5));
        board.AttachI2c(1, 0x40, ina);
        board.AttachI2c(1, 0x76, bme);
        ina.Inject(fault, 0.3, 0.2);
        bme.Inject(fault, 0.3, 0.2);
        using var monitor = new BatteryMonitorSettings().Open(board);
        using var barometer = new BarometerSettings().Open(board);
        monitor.Start();
        barometer.Start();

        while (board.Time.Seconds < 1)
        {
            Assert.Equal(12, monitor.Read()?.Volts ?? 12, 0.004);
            var air = barometer.Read();
            Assert.Equal(98_765, air?.Pascals ?? 98_765, 1.0);
            Assert.Equal(-7.5, air?.Celsius ?? -7.5, 0.01);
        }

        Assert.NotNull(monitor.Read());
        Assert.NotNull(barometer.Read());
    }

    [Fact]
    public void A_chip_that_is_not_there_is_named_with_its_address()
    {
        using var monitor = new BatteryMonitorSettings().Open(board);
        using var barometer = new BarometerSettings().Open(board);

        Assert.Contains("INA219 answers at address 0x40", Assert.Throws<HardwareException>(monitor.Start).Message);
        Assert.Contains("BME280 answers at address 0x76", Assert.Throws<HardwareException>(barometer.Start).Message);
    }
}
