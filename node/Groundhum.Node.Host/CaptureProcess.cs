using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using Groundhum.Node.Capture;
using Groundhum.Node.Hardware.Linux;
using Microsoft.Win32.SafeHandles;

namespace Groundhum.Node.Host;

/// <summary>
/// Capture as a process of its own, so that no garbage collection in the rest of the node can hold it up. It gets its
/// settings as one line on standard input, writes to standard output, and stops when its input is closed.
/// </summary>
internal static class CaptureProcess
{
    private static readonly TimeSpan RestartPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(5);

    /// <summary>In the node: starts capture, and again whenever it dies, until told to stop.</summary>
    public static IEnumerable<Stream> Lives(NodeConfig config, CancellationToken stop)
    {
        // Under `dotnet groundhum-node.dll` the program is the runtime, and must be told the assembly.
        var program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileName(program) == "dotnet" ? [Environment.GetCommandLineArgs()[0]] : [];
        do
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, [.. assembly, "capture", "--parent", $"{Environment.ProcessId}"])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                })!;
            using var stopping = stop.Register(() => Task.Run(() => Stop(process), CancellationToken.None));
            try
            {
                // A megabyte holds most of a minute, which outlasts a card that stalls.
                Pipes.Enlarge(((PipeStream)process.StandardOutput.BaseStream).SafePipeHandle);
                Tell(process, config.Text);
                yield return process.StandardOutput.BaseStream;
            }
            finally
            {
                process.Kill();
                process.WaitForExit();
            }

            if (!stop.IsCancellationRequested)
            {
                Console.Error.WriteLine($"warning: capture ended with status {process.ExitCode}, and is started again");
            }
        }
        while (!stop.WaitHandle.WaitOne(RestartPause));
    }

    /// <summary>In the capture process.</summary>
    public static void Serve(int parentId)
    {
        // A terminal or systemd signals both processes. The node stops this one, once it is ready for the last samples.
        RealTime.IgnoreInterrupt();
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        RealTime.DieWithParent(parentId);
        var text = System.Text.Encoding.UTF8.GetString(Convert.FromBase64String(Console.ReadLine() ?? ""));
        var config = NodeConfig.Parse(text, "node.toml");
        using var stopping = new CancellationTokenSource();
        new Thread(() =>
        {
            Console.In.ReadToEnd();
            stopping.Cancel();
        })
        { IsBackground = true }.Start();

        using var output = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        using var loop = new CaptureLoop(new LinuxBoard(config.GpioChip), config.Capture, BootId.Current, output);
        foreach (var refusal in RealTime.Request())
        {
            Console.Error.WriteLine($"warning: {refusal}");
        }

        while (!stopping.IsCancellationRequested)
        {
            loop.Step();
        }

        loop.Flush();
    }

    // The settings as the node read them, so that both agree even if the file has been edited since.
    private static void Tell(Process process, string text)
    {
        try
        {
            process.StandardInput.WriteLine(Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes(text)));
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // It has died or been stopped already, which the end of its output shows.
        }
    }

    private static void Stop(Process process)
    {
        try
        {
            process.StandardInput.Close();
            if (!process.WaitForExit(StopPatience))
            {
                process.Kill();
            }
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // It has ended by itself.
        }
    }
}
