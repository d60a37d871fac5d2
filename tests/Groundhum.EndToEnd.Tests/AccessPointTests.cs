namespace Groundhum.EndToEnd.Tests;

public sealed class AccessPointTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly FakeCommands fakes;

    public AccessPointTests()
    {
        fakes = new FakeCommands(scratch);
        fakes.Add("nmcli", $"sed -n 's/^uuid=//p' '{scratch["profiles"]}'/* 2>/dev/null; exit 0");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Off_and_on_again_keeps_the_name_and_the_generated_password()
    {
        var first = (await AccessPoint("on", "--name", "畑 \"1\";2\\")).Json;
        Assert.Equal("600\n", (await Run.Of("stat", ["-c", "%a", first.Text("file")!])).Output);
        Assert.Equal("off", (await AccessPoint("off")).Json.Text("state"));
        var again = (await AccessPoint("on")).Json;
        Assert.Equal(("畑 \"1\";2\\", first.Text("password")), (again.Text("name"), again.Text("password")));
        Assert.Equal(
            ["wifi", "load", "up", "modify", "UUID", "down", "wifi", "load", "up"],
            fakes.Calls.Select(call => call.Split(' ')[2]));
    }

    [Fact]
    public async Task Printing_changes_nothing()
    {
        var profile = (await AccessPoint("--print", "--password", @" a\b;#c d ")).Json.Text("profile");
        Assert.Contains("psk=\\sa\\\\b;#c\\sd\\s\n", profile);
        Assert.Contains("method=shared", profile);
        Assert.Empty(fakes.Calls);
        Assert.False(Directory.Exists(scratch["profiles"]));
    }

    [Fact]
    public async Task A_refusal_by_NetworkManager_is_passed_on()
    {
        fakes.Add("nmcli", "echo 'no radio' >&2; exit 10");
        var run = await AccessPoint("on");
        Assert.Equal(2, run.Status);
        Assert.Contains("no radio", run.Errors);
    }

    private Task<Run> AccessPoint(params string[] flags) => Run.Of(
        "env",
        [fakes.Path, "dotnet", Cli.Dll, "access-point", .. flags, "--profiles", scratch["profiles"], "--json"]);
}
