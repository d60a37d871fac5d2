using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1115;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Node.Hardware;
using Groundhum.Seismology;

namespace Groundhum.Node.Tests.Devices;

public class SettingsTests
{
    [Fact]
    public void Settings_other_than_the_defaults_record_true_values()
    {
        DigitizerSettings[] all =
        [
            new Ads131M04Settings { Gain = 128, Oversampling = 4096, Inputs = [0, 1, 2, 3], ChipSelect = 1 },
            new Ads131M04Settings { Gain = 1, ClockHz = 4_096_000, Inputs = [2] },
            new Ads1256Settings { Gain = 8, DataRateHz = 3750, Inputs = [3, 1], ResetPin = null },
            new Ads1256Settings { Gain = 1, DataRateHz = 1000, Inputs = [2], IsBuffered = false },
            new Adxl355Settings { RangeG = 8, RateHz = 250, Inputs = [2, 1, 0] },
            new Adxl355Settings { RangeG = 4, RateHz = 125, I2cAddress = 0x53 },
            new Ads1115Settings { RangeVolts = 2.048, Inputs = [1], I2cAddress = 0x49 },
        ];
        foreach (var settings in all)
        {
            using var bench = new Bench(settings);
            bench.Driver.Start();

            bench.AssertTrue(bench.Record(1), settings.ToString());
            Assert.Equal(default, bench.Driver.Faults);
        }
    }

    [Fact]
    public void Settings_that_a_chip_does_not_have_are_refused()
    {
        DigitizerSettings[] all =
        [
            new Ads131M04Settings { Gain = 3 },
            new Ads131M04Settings { Inputs = [0, 0] },
            new Ads131M04Settings { ClockHz = double.NaN },
            new Ads1256Settings { SpiHz = 2_000_000 },
            new Ads1256Settings { Inputs = [] },
            new Adxl355Settings { RateHz = 100 },
            new Ads1115Settings { Inputs = [3] },
        ];

        Assert.All(all, settings => Assert.Throws<BadInputException>(() => settings.Format));
    }

    [Fact]
    public void The_ADXL355_has_the_datasheets_droop_at_a_quarter_of_its_rate() =>
        Assert.Equal(-1.83, 20 * Math.Log10(new Adxl355Settings().Format.FilterGain(125)), 0.01);

    [Fact]
    public void A_slow_I2C_bus_is_named_and_carries_the_lowest_rate()
    {
        using var fast = new Bench(new Adxl355Settings { I2cAddress = 0x1D }, i2cHz: 100_000);
        using var slow = new Bench(new Adxl355Settings { I2cAddress = 0x1D, RateHz = 125 }, i2cHz: 100_000);

        Assert.Contains("i2c_arm_baudrate", Assert.Throws<HardwareException>(fast.Driver.Start).Message);
        slow.Driver.Start();
        slow.AssertTrue(slow.Record(2));
        Assert.Equal(default, slow.Driver.Faults);
    }

    [Fact]
    public void A_garbled_ID_is_shown_beside_the_right_one()
    {
        using var bench = new Bench(new Adxl355Settings { I2cAddress = 0x1D });
        bench.Chip.Inject(Simulator.Chips.ChipFault.CorruptedBit, 0);

        Assert.Contains("an ADXL355 gives 0xAD1DED", Assert.Throws<HardwareException>(bench.Driver.Start).Message);
    }
}
