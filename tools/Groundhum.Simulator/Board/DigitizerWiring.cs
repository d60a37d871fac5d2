using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1115;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Simulator.Chips;

namespace Groundhum.Simulator.Board;

/// <summary>Solders a chip on as its settings describe. Gain and rate are left for the driver to set.</summary>
internal static class DigitizerWiring
{
    public static EmulatedChip Attach(
        EmulatedBoard board, DigitizerSettings settings, IAnalogInput input, Crystal crystal, int seed)
    {
        switch (settings)
        {
            case Ads131M04Settings wiring:
                var ads131 = new Ads131M04Chip(board.Time, new(input, wiring.Inputs, seed), crystal, wiring.ClockHz);
                board.AttachSpi(wiring.SpiBus, wiring.ChipSelect, ads131);
                board.AttachPin(wiring.DataReadyPin, ads131);
                Listen(board, wiring.ResetPin, ads131.SetResetPin);
                return ads131;

            case Ads1256Settings wiring:
                var ads1256 = new Ads1256Chip(
                    board.Time, new(input, wiring.Inputs, seed), crystal, wiring.ReferenceVolts);
                board.AttachSpi(wiring.SpiBus, wiring.ChipSelect, ads1256);
                board.AttachPin(wiring.DataReadyPin, ads1256);
                Listen(board, wiring.ChipSelectPin, ads1256.SetChipSelectPin);
                Listen(board, wiring.ResetPin, ads1256.SetResetPin);
                return ads1256;

            case Adxl355Settings wiring:
                var adxl = new Adxl355Chip(board.Time, new(input, wiring.Inputs, seed), crystal);
                if (wiring.I2cAddress is { } address)
                {
                    board.AttachI2c(wiring.I2cBus, address, adxl);
                }
                else
                {
                    board.AttachSpi(wiring.SpiBus, wiring.ChipSelect, adxl);
                }

                board.AttachPin(wiring.DataReadyPin, adxl);
                return adxl;

            case Ads1115Settings wiring:
                var ads1115 = new Ads1115Chip(board.Time, new(input, wiring.Inputs, seed), crystal);
                board.AttachI2c(wiring.I2cBus, wiring.I2cAddress, ads1115);
                if (wiring.DataReadyPin is { } pin)
                {
                    board.AttachPin(pin, ads1115);
                }

                return ads1115;

            default:
                throw new NotSupportedException($"There is no emulator of the {settings.Format.Chip}.");
        }
    }

    private static void Listen(EmulatedBoard board, int? pin, Action<bool> listener)
    {
        if (pin is { } wired)
        {
            board.AttachListener(wired, listener);
        }
    }
}
