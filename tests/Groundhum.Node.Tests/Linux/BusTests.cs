using System.Device.I2c;
using System.Device.Spi;
using Groundhum.Node.Hardware;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class BusTests
{
    private readonly LinuxBoard _board = new();

    [Theory]
    [InlineData(SpiMode.Mode0, 0)]
    [InlineData(SpiMode.Mode1, 1)]
    [InlineData(SpiMode.Mode2, 2)]
    [InlineData(SpiMode.Mode3, 3)]
    public void An_SPI_transfer_has_the_mode_asked_for_and_allocates_nothing(SpiMode mode, int bits)
    {
        using var kernel = new StandIn();
        using var spi = _board.OpenSpi(new SpiConnectionSettings(0, 0) { Mode = mode });
        byte[] sent = [1, 2, 3];
        var looped = new byte[3];

        Assert.Equal(bits, kernel.Call("spi_mode"));
        Assert.Equal(0, Garbage.Of(() => spi.TransferFullDuplex(sent, looped)));
        Assert.Equal(sent, looped);
        Assert.Equal(bits, kernel.Call("spi_mode"));
    }

    [Fact]
    public void A_bus_that_cannot_be_opened_names_its_overlay_or_group_at_once()
    {
        using var kernel = new StandIn();

        Assert.Contains("dtparam=spi=on", Refusal(() => _board.OpenSpi(new SpiConnectionSettings(0, 1))));
        Assert.Contains("dtoverlay=spi1", Refusal(() => _board.OpenSpi(new SpiConnectionSettings(1, 0))));
        Assert.Contains("no chip select", Refusal(() => _board.OpenSpi(new SpiConnectionSettings(0, -1))));
        Assert.Contains("dtparam=i2c_arm=on", Refusal(() => _board.OpenI2c(new I2cConnectionSettings(1, 0x48))));
        kernel.Call("forbid");
        Assert.Contains("group spi", Refusal(() => _board.OpenSpi(new SpiConnectionSettings(0, 0))));
        Assert.Equal(0, kernel.Call("open_files"));
    }

    private static string Refusal(Func<object> open) => Assert.Throws<HardwareException>(open).Message;
}
