// The node's drivers and capture loop on an emulated board, as a NativeAOT program. The node's own binary may not
// know the simulator, so this stands in for its capture process.
using System.Globalization;
using Groundhum.Formats.Sds;
using Groundhum.Node.Checking;
using Groundhum.Node.Devices;
using Groundhum.Node.Devices.Ads1115;
using Groundhum.Node.Devices.Ads1256;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Node.Devices.Bme280;
using Groundhum.Node.Devices.Ina219;
using Groundhum.Node.Recording;
using Groundhum.Node.Timing;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Chips;

var origin = UtcTime.Parse("2026-12-31T23:58:00Z");

// A comb of tones, whose horizontals are five times the vertical around 2 Hz. The vertical has 1 mV at 7 Hz too.
var tones = Enumerable.Range(0, 12).Select(i => 0.3 * Math.Pow(1.45, i)).ToArray();
var ground = new AnalogSignal(3, (input, seconds) =>
{
    var sum = input == 0 ? 1e-3 * Math.Sin(Math.Tau * 7 * seconds) : 0;
    foreach (var hz in tones)
    {
        sum += (input > 0 && hz is > 1.5 and < 2.5 ? 5e-5 : 1e-5) * Math.Sin(Math.Tau * hz * seconds + input);
    }

    return sum;
});

switch (args)
{
    case ["capture", var seconds]:
        var node = new EmulatedNode(new Ads131M04Settings(), ground, origin, seed: 1);
        node.Chip.FrontEnd.NoiseRms = 2e-5;
        node.Capture(double.Parse(seconds, CultureInfo.InvariantCulture)).CopyTo(Console.OpenStandardOutput());
        return 0;
    case ["check"]:
        var findings = Check().ToList();
        findings.ForEach(Console.WriteLine);
        return findings.TrueForAll(finding => finding.Verdict == Verdict.Ok) ? 0 : 1;
    default:
        Console.Error.WriteLine("usage: groundhum-rig capture SECONDS | check");
        return 2;
}

IEnumerable<Finding> Check()
{
    DigitizerSettings[] chips =
    [
        new Ads131M04Settings(),
        new Ads1256Settings(),
        new Adxl355Settings(),
        new Adxl355Settings { I2cAddress = 0x1D },
        new Ads1115Settings(),
    ];
    ChannelPlan[] channels =
    [
        .. "ZNE"
            .Select(axis => new ChannelId("XX", "RIG", "", $"EH{axis}"))
            .Select(id => new ChannelPlan(id, false, SensorChannel.Of(id, 0, 0, null))),
    ];
    var rig = new EmulatedNode(chips[0], ground, origin, seed: 1);
    rig.Board.AttachI2c(
        1,
        0x40,
        new Ina219Chip(rig.Board.Time, new AnalogSignal(2, (input, _) => input == 0 ? 12.4 : 0.25)));
    rig.Board.AttachI2c(
        1,
        0x76,
        new Bme280Chip(rig.Board.Time, new AnalogSignal(2, (input, _) => input == 0 ? 101_300 : 15)));
    return chips
        .SelectMany(chip =>
            WiringCheck.Digitizer(new EmulatedNode(chip, ground, origin, seed: 1).Board, chip, channels))
        .Concat(WiringCheck.Gps(rig.Board, rig.Settings.Gps!, new GpsClockSettings()))
        .Concat(WiringCheck.Battery(rig.Board, new BatteryMonitorSettings()))
        .Concat(WiringCheck.Barometer(rig.Board, new BarometerSettings()));
}
