using Groundhum.Node.Host;
using Groundhum.Seismology;

namespace Groundhum.Node.Tests;

public sealed class NodeConfigTests : IDisposable
{
    private const string Input = "\n[input]\nminiseed = \"-\"\n";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Paths_are_taken_from_the_folder_of_the_file()
    {
        var config = NodeConfig.Read(scratch.Write("node.toml", "\uFEFFStation = \"N1\"\r\ngateway = \"http://127.0.0.1:8420\"" + Input));

        Assert.Equal(new NodeSettings("N1", scratch["data"], new Uri("http://127.0.0.1:8420")), config.Settings);
    }

    [Theory]
    [InlineData("", "node.toml: station is missing")]
    [InlineData("station = N1", "node.toml, line 1:")]
    [InlineData("\nstation = 7", "line 2: station takes text in quotes")]
    [InlineData("station = \"../x\"", "line 1: station is '../x'")]
    [InlineData("station = \"A\"\ngatway = \"x\"", "line 2: gatway is not a setting")]
    [InlineData("station = \"A\"\ngateway = \"pi:8420\"", "line 2: gateway is 'pi:8420'")]
    [InlineData("version = 2\nstation = \"A\"", "line 1: version is 2")]
    public void A_fault_is_named_by_line_and_key(string text, string message) => Assert.Contains(
        message, Assert.Throws<BadInputException>(() => NodeConfig.Read(scratch.Write("node.toml", text + Input))).Message);
}
