using System.Diagnostics;
using System.Text.Json;
using Xunit;

namespace Groundhum.Testing;

/// <summary>A program that has run to its end.</summary>
public sealed record Run(int Status, string Output, string Errors)
{
    public JsonElement Json
    {
        get
        {
            Assert.True(Status == 0, Errors);
            return JsonDocument.Parse(Output).RootElement;
        }
    }

    public static Process Start(string program, IEnumerable<string> arguments, string? folder = null) =>
        Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        })!;

    public static async Task<Run> Of(string program, IEnumerable<string> arguments, string? folder = null)
    {
        using var process = Start(program, arguments, folder);
        try
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());

            // Only so that a hang ends as a failure.
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(6));
            return new Run(process.ExitCode, await output, await errors);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
