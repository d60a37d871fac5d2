using System.Device.I2c;
using System.Device.Spi;

namespace Groundhum.Node.Hardware.Linux;

/// <summary>
/// spidev and i2c-dev, through System.Device.Gpio, whose transfers allocate nothing. It opens SPI only at the first
/// transfer and reports an error by number, so each file is tried here first. A failed transfer is an IOException.
/// </summary>
internal static unsafe class Buses
{
    public static SpiDevice OpenSpi(SpiConnectionSettings settings)
    {
        var overlay = settings.BusId == 0 ? "dtparam=spi=on" : $"an overlay such as dtoverlay=spi{settings.BusId}-2cs";
        var file = new DeviceFile(
            $"/dev/spidev{settings.BusId}.{Math.Max(0, settings.ChipSelectLine)}",
            $"Put {overlay} in {DeviceFile.BootConfig} and reboot; if it is there, check the chip select's number.",
            DeviceFile.Join("spi"));
        var fd = file.Open(Abi.O_RDWR);
        try
        {
            var hasChipSelect = settings.ChipSelectLine >= 0;
            var mode = (byte)((hasChipSelect ? 0 : Abi.SPI_NO_CS)
                | (settings.Mode is SpiMode.Mode1 or SpiMode.Mode3 ? Abi.SPI_CPHA : 0)
                | (settings.Mode is SpiMode.Mode2 or SpiMode.Mode3 ? Abi.SPI_CPOL : 0));
            if (Libc.Ioctl(fd, Abi.SPI_IOC_WR_MODE, &mode) < 0)
            {
                var reason = Libc.Describe(Libc.Errno);
                throw new HardwareException(
                    $"{file.Path} refuses SPI mode {(int)settings.Mode}{(hasChipSelect ? "" : " with no chip select")}"
                    + $": {reason}. Use SPI 0, with chip select 0 or 1.");
            }
        }
        finally
        {
            Libc.Release(ref fd);
        }

        return SpiDevice.Create(settings);
    }

    public static I2cDevice OpenI2c(I2cConnectionSettings settings)
    {
        var file = new DeviceFile(
            $"/dev/i2c-{settings.BusId}",
            $"The header's bus is 1: put dtparam=i2c_arm=on in {DeviceFile.BootConfig} and i2c-dev in "
            + "/etc/modules-load.d/i2c.conf, and reboot.",
            DeviceFile.Join("i2c"));
        var fd = file.Open(Abi.O_RDWR);
        Libc.Release(ref fd);
        return I2cDevice.Create(settings);
    }
}
