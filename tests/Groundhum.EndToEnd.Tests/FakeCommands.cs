namespace Groundhum.EndToEnd.Tests;

/// <summary>Programs that only note how they were called, put before the system's own.</summary>
internal sealed class FakeCommands(Scratch scratch)
{
    public string Path => $"PATH={scratch["bin"]}:{Environment.GetEnvironmentVariable("PATH")}";

    public string[] Calls => File.Exists(scratch["calls"]) ? File.ReadAllLines(scratch["calls"]) : [];

    public void Add(string name, string then = "")
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "the commands are those of Linux");
        var path = scratch.Write($"bin/{name}", $"#!/bin/sh\necho \"{name} $*\" >>'{scratch["calls"]}'\n{then}\n");
        if (OperatingSystem.IsLinux())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }
}
