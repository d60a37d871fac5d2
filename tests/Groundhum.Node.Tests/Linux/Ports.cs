using System.Diagnostics;
using Groundhum.Node.Hardware;

namespace Groundhum.Node.Tests.Linux;

internal static class Ports
{
    /// <summary>Only so that a hang ends as a failure.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(1);

    public static byte[] Take(this ISerialPort port, int count)
    {
        var bytes = new byte[count];
        var filled = 0;
        Until(() => (filled += port.Read(bytes.AsSpan(filled))) == count);
        return bytes;
    }

    public static void Until(Func<bool> isDone)
    {
        var waited = Stopwatch.StartNew();
        for (var tries = 0; !isDone(); tries++)
        {
            Assert.True(waited.Elapsed < Patience, "it never came");
            Thread.Sleep(tries < 50 ? 0 : 1);
        }
    }
}
