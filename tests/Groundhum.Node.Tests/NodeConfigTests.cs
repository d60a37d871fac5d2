using Groundhum.Node.Capture;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Node.Devices.Adxl355;
using Groundhum.Node.Host;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Tests;

public class NodeConfigTests
{
    private const double VoltsPerCount = 1.2 / 32 / (1 << 23);

    private static NodeConfig Parse(string more) => NodeConfig.Parse("station = \"N1\"\n" + more, "node.toml");

    [Fact]
    public void A_station_code_alone_gives_the_reference_node()
    {
        using var scratch = new Scratch();

        var config = NodeConfig.Read(
            scratch.Write("node.toml", "\uFEFFStation = \"N1\"\r\ngateway = \"http://127.0.0.1:8420\"")
        );

        Assert.Equal(new NodeSettings("N1", scratch["data"], new Uri("http://127.0.0.1:8420")), config.Settings);
        Assert.IsType<Ads131M04Settings>(config.Capture.Digitizer);
        Assert.Equal(new GpsWiring("/dev/serial0", 9600, 18), config.Capture.Gps);
        Assert.Equal(
            ["XX.N1..EHZ", "XX.N1..EHN", "XX.N1..EHE"],
            config.Plan.Channels.Select(channel => $"{channel.Id}"));
        Assert.Equal(28.8 / 1.4, config.Plan.Channels[0].Sensor.ToResponse()!.At(4.5).Magnitude * VoltsPerCount, 1e-9);
        Assert.True(config is { Battery: null, Barometer: null, Plan.RateHz: 100 });
    }

    [Fact]
    public void An_axis_overrides_the_sensor_and_a_turned_sensor_gets_numbered_channels()
    {
        var config = Parse(
            """
            rate_hz = 50
            [sensor]
            preset = "geophone-2"
            sensitivity = 80
            gain = 10
            azimuth_deg = 300
            [sensor.z]
            reversed = true
            damping = 0.5
            input = 3
            [battery]
            """);

        var channels = config.Plan.Channels;
        Assert.Equal(
            [("SHZ", true, 0.0), ("SH1", false, 300), ("SH2", false, 30)],
            channels.Select(channel => (channel.Id.Channel, channel.IsReversed, channel.Sensor.AzimuthDeg)));
        Assert.Equal(
            [800.0, 571.429],
            channels
                .Take(2)
                .Select(channel => Math.Round(channel.Sensor.ToResponse()!.At(2).Magnitude * VoltsPerCount, 3)));
        Assert.Equal([3, 1, 2], ((Ads131M04Settings)config.Capture.Digitizer).Inputs);
        Assert.Equal(0x40, config.Battery!.I2cAddress);
    }

    [Fact]
    public void Poles_and_zeros_are_scaled_to_the_sensitivity_at_its_frequency()
    {
        var channel = Parse(
            """
            [sensor]
            zeros = [[0, 0], [0, 0]]
            poles = [[-0.037, 0.037], [-0.037, -0.037]]
            sensitivity = 750
            sensitivity_hz = 1
            """).Plan.Channels[0];

        Assert.Equal("HHZ", channel.Id.Channel);
        Assert.Equal(750, channel.Sensor.ToResponse()!.At(1).Magnitude * VoltsPerCount, 1e-6);
    }

    [Fact]
    public void The_accelerometer_is_its_own_sensor()
    {
        var config = Parse("[adc]\nchip = \"ADXL355\"\ni2c_address = 0x1D");

        var response = config.Plan.Channels[0].Sensor.ToResponse()!;
        Assert.Equal([2, 1, 0], ((Adxl355Settings)config.Capture.Digitizer).Inputs);
        Assert.Equal(("HNZ", GroundUnit.Acceleration), (config.Plan.Channels[0].Id.Channel, response.Unit));
        Assert.Equal(256_000, response.At(1).Magnitude * 9.80665, 1e-6);
    }

    [Fact]
    public void Every_example_in_the_manual_is_accepted()
    {
        var examples = File.ReadAllText(Path.Combine(Shelf.Checkout, "docs", "node.md"))
            .Split("```toml\n")[1..]
            .Select(rest => rest.Split("```")[0])
            .ToList();

        Assert.NotEmpty(examples);
        Assert.All(examples, text =>
            Assert.Equal(3, (text.Contains("station") ? NodeConfig.Parse(text, "n") : Parse(text)).Plan.Channels.Count)
        );
    }

    [Theory]
    [InlineData("gateway = pi", "node.toml, line 2:")]
    [InlineData("data = 7", "line 2: data takes text in quotes")]
    [InlineData("gatway = \"x\"", "line 2: gatway is not a setting")]
    [InlineData("gateway = \"pi:8420\"", "line 2: gateway is 'pi:8420'")]
    [InlineData("version = 2", "line 2: version is 2")]
    [InlineData("network = \"ABC\"", "line 2: network cannot be used")]
    [InlineData("rate_hz = 125", "line 2: rate_hz is 125, but takes 50, 100, 200")]
    [InlineData("rate_hz = 100\n[adc]\nchip = \"ads1115\"", "line 2: rate_hz cannot be used: the ADS1115 gives")]
    [InlineData("[adc]\n\ngain = 3", "line 4: adc.gain cannot be used: The ADS131M04 has no gain of 3")]
    [InlineData("[adc]\ngain = \"32\"", "line 3: adc.gain takes a number")]
    [InlineData("[adc]\nrange_g = 2", "line 3: adc.range_g is not a setting; here it could be chip, gain")]
    [InlineData("[adc]\nchip = \"ads1256\"", "gps.pps_pin is GPIO 18, which is also adc.reset_pin")]
    [InlineData("[batery]", "line 2: [batery] is not a table")]
    [InlineData("[sensor.n]\ninput = 0", "line 3: sensor.n.input cannot be used")]
    [InlineData("[sensor]\npreset = \"geophone-2\"", "line 3: sensor.preset needs sensor.sensitivity")]
    [InlineData("[sensor]\npoles = [[1, 0]]", "line 3: sensor.poles must come in conjugate pairs")]
    [InlineData("[sensor]\npoles = [1, 2]", "line 3: sensor.poles takes a list of pairs")]
    [InlineData("[sensor]\ndamping = 70", "line 3: sensor.damping is 70, but takes 0.01 to 10")]
    public void A_fault_is_named_by_line_and_key(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Parse(text)).Message);

    [Theory]
    [InlineData("", "node.toml: station is missing")]
    [InlineData("station = \"../x\"", "line 1: station is '../x'")]
    public void A_station_code_is_needed(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => NodeConfig.Parse(text, "node.toml")).Message);
}
