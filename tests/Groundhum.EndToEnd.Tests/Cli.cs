using System.Text.Json;

namespace Groundhum.EndToEnd.Tests;

/// <summary>The programs as a user runs them, and their JSON.</summary>
internal static class Cli
{
    public static string Dll { get; } = Path.Combine(AppContext.BaseDirectory, "groundhum.dll");

    public static Task<Run> Groundhum(params string[] arguments) => Run.Of("dotnet", [Dll, .. arguments]);

    public static string Published(string program)
    {
        var folder = Environment.GetEnvironmentVariable("GROUNDHUM_PUBLISHED");
        Assert.SkipWhen(folder is null, "the published programs are tested by tools/test, where there is a C linker");
        return Path.Combine(folder, program);
    }

    public static List<JsonElement> List(this JsonElement json, string name) =>
        [.. json.GetProperty(name).EnumerateArray()];

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static List<(double Hz, double Velocity)> Dispersion(this JsonElement json) =>
        json.List("dispersion").ConvertAll(point => (point.Number("frequency_hz"), point.Number("velocity_m_s")));
}
