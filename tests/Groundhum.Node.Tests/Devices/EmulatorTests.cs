using System.Device.Spi;
using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Node.Hardware;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;
using MathNet.Numerics.Statistics;

namespace Groundhum.Node.Tests.Devices;

/// <summary>The emulated chips, spoken to in bare bytes.</summary>
public class EmulatorTests
{
    private readonly EmulatedBoard board = new(new VirtualTime(Signals.Start, Crystal.Perfect));

    [Theory]
    [InlineData(SpiMode.Mode0, 4_000_000, 18)]
    [InlineData(SpiMode.Mode1, 30_000_000, 18)]
    [InlineData(SpiMode.Mode1, 4_000_000, 15)]
    public void The_ADS131M04_rejects_a_wrong_mode_clock_or_frame(SpiMode mode, int hz, int bytes)
    {
        using var spi = Open(new Ads131M04Settings(), mode, hz);

        Assert.Throws<ChipMisuseException>(() => spi.Write(new byte[bytes]));
    }

    [Fact]
    public void The_ADS131M04_shows_data_until_both_buffered_samples_are_read()
    {
        using var spi = Open(new Ads131M04Settings(), SpiMode.Mode1, 20_000_000);
        var frame = new byte[18];
        spi.Read(frame);
        Assert.Equal("FF2400", Convert.ToHexString(frame, 0, 3));
        board.Time.AdvanceTo(0.0101);

        foreach (var status in new[] { "050F00", "050F00", "050000" })
        {
            spi.Read(frame);
            Assert.Equal(status + "400000" + "C00000", Convert.ToHexString(frame, 0, 9));
        }
    }

    [Theory]
    [InlineData(new byte[] { 0x01, 0, 0, 0 }, "t6")]
    [InlineData(new byte[] { 0xFC, 0x00 }, "t11")]
    [InlineData(new byte[] { 0xF0, 0x01 }, "calibration")]
    public void The_ADS1256_rejects_a_missing_pause(byte[] bytes, string rule)
    {
        using var spi = Open(new Ads1256Settings(), SpiMode.Mode1, 1_000_000);
        using var select = board.OpenOutput(22, isHigh: false);

        Assert.Contains(rule, Assert.Throws<ChipMisuseException>(() => spi.Write(bytes)).Message);
    }

    [Fact]
    public void The_ADS1256_gives_the_previous_pair_after_a_change()
    {
        using var spi = Open(new Ads1256Settings(), SpiMode.Mode1, 1_000_000);
        using var select = board.OpenOutput(22, isHigh: false);
        board.Time.Wait(0.01);
        spi.Write([0x53, 0x00, 0xB0]);
        board.Time.Wait(0.0007);
        spi.Write([0x51, 0x00, 0x23]);
        spi.WriteByte(0xFC);
        spi.WriteByte(0x00);
        var data = new byte[3];

        foreach (var volts in new[] { 0.6, -0.6 })
        {
            spi.WriteByte(0x01);
            spi.Read(data);

            // Uncalibrated after the change of rate, so only roughly.
            Assert.Equal(volts, ((sbyte)data[0] * 256 + data[1]) * 5.0 / 32768, 0.03);
            board.Time.Wait(0.001);
        }
    }

    [Fact]
    public void The_ADXL355_marks_X_and_an_empty_FIFO_and_takes_no_settings_while_it_measures()
    {
        using var spi = Open(new Adxl355Settings(), SpiMode.Mode0, 4_000_000);
        spi.Write([0x28 << 1, 3]);
        spi.Write([0x2D << 1, 0]);
        board.Time.Wait(0.003);
        var (request, answer) = (new byte[13], new byte[13]);
        request[0] = 0x11 << 1 | 1;

        spi.TransferFullDuplex(request, answer);

        Assert.Equal([1, 0, 0, 2], new[] { 3, 6, 9, 12 }.Select(at => answer[at] & 3));
        Assert.Throws<ChipMisuseException>(() => spi.Write([0x2C << 1, 0x82]));
    }

    [Fact]
    public void Noise_has_the_size_asked_for()
    {
        using var bench = new Bench(new Ads131M04Settings()) { Amplitude = 0 };
        bench.Chip.FrontEnd.NoiseRms = 1e-6;
        bench.Driver.Start();

        var volts = bench.Record(5).Select(one => one.Counts[1] * bench.Format.UnitsPerCount);

        Assert.Equal(1e-6, volts.RootMeanSquare(), 0.05e-6);
    }

    [Fact]
    public void A_pin_serves_one_part_and_a_failed_open_gives_its_pins_back()
    {
        using var taken = board.OpenEdges(18, EdgeKind.Rising);

        Assert.Contains("GPIO 18", Assert.Throws<HardwareException>(() => new Ads1256Settings().Open(board)).Message);
        using var driver = new Ads1256Settings { ResetPin = null }.Open(board);
    }

    private SpiDevice Open(DigitizerSettings settings, SpiMode mode, int hz)
    {
        board.Wire(settings, new Steady(0.6, -0.6, 0), Crystal.Perfect);
        return board.OpenSpi(new SpiConnectionSettings(0, 0) { Mode = mode, ClockFrequency = hz });
    }
}
