using System.Diagnostics;
using Groundhum.Formats;
using Groundhum.Node.Devices.Ads131M04;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;

namespace Groundhum.EndToEnd.Tests;

/// <summary>Published nodes fed from emulated boards, and what must hold of their archives in the end.</summary>
internal static class RealProcesses
{
    public static Process Start(string[] command)
    {
        var process = Run.Start(command[0], command[1..]);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }

    /// <summary>Plays a boot into a node's standard input until that or the node ends.</summary>
    public static Task FeedAsync(Process node, UtcTime boot, double seconds, int seed, double timesRealTime) =>
        Task.Factory.StartNew(
            () =>
            {
                var signal = new AnalogSignal(3, (channel, at) => 1e-3 * Math.Sin(19.3 * at + channel));
                var board = new EmulatedNode(new Ads131M04Settings(), signal, boot, seed);
                var (capture, buffer, watch) = (board.Capture(seconds), new byte[1 << 16], Stopwatch.StartNew());
                try
                {
                    using var input = node.StandardInput.BaseStream;
                    for (int count; (count = capture.Read(buffer)) > 0;)
                    {
                        input.Write(buffer, 0, count);
                        Thread.Sleep(
                            TimeSpan.FromSeconds(
                                Math.Max(0, board.Board.Time.Seconds / timesRealTime - watch.Elapsed.TotalSeconds)));
                    }
                }
                catch (IOException)
                {
                    // It was killed.
                }
            },
            TaskCreationOptions.LongRunning);

    /// <returns>The number of samples.</returns>
    public static long AssertEqualAndSingle(string gatewayArchive, params string[] nodeArchives)
    {
        Assert.Equal(nodeArchives.SelectMany(TestNode.Contents).Order(), TestNode.Contents(gatewayArchive).Order());
        var recordings = Recordings.Open(gatewayArchive);
        var samples = recordings.Files.SelectMany(file => file.Runs).Sum(run => (long)run.Count);
        Assert.Empty(recordings.Warnings);
        Assert.Equal(samples, recordings.Channels(UtcSpan.Always).Sum(channel => channel.SampleCount));
        return samples;
    }
}
