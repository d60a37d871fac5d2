using System.Net;
using System.Net.Sockets;
using System.Text;
using Groundhum.Node.Hardware;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class GpsdTests
{
    private static readonly byte[] Watch = Encoding.ASCII.GetBytes("?WATCH={\"enable\":true,\"nmea\":true};\n");
    private static readonly byte[] Stream = Encoding.ASCII.GetBytes("{\"class\":\"VERSION\"}\r\n$GPZDA,,,,,,*48\r\n");

    private readonly LinuxBoard _board = new();

    [Fact]
    public async Task Gpsd_is_asked_for_sentences_and_asked_again_after_it_hangs_up()
    {
        using var gpsd = Bound();
        gpsd.Listen();
        using var port = _board.OpenSerial($"gpsd://{gpsd.LocalEndPoint}", 0);
        var buffer = new byte[64];

        for (var connection = 0; connection < 2; connection++)
        {
            var accepted = gpsd.AcceptAsync();
            Ports.Until(() => port.Read(buffer) == 0 && accepted.IsCompleted);
            using var client = new NetworkStream(await accepted, ownsSocket: true);
            var asked = new byte[Watch.Length];
            await client.ReadExactlyAsync(asked).AsTask().WaitAsync(Ports.Patience);
            Assert.Equal(Watch, asked);
            Assert.Equal(0, Garbage.Of(() => port.Read(buffer)));

            await client.WriteAsync(Stream);
            Assert.Equal(Stream, port.Take(Stream.Length));
            port.Write("$PMTK000*32\r\n"u8);
            Assert.False(client.DataAvailable);
        }
    }

    [Fact]
    public void A_gpsd_that_is_not_running_is_named()
    {
        using var deaf = Bound();
        var address = $"gpsd://{deaf.LocalEndPoint}";

        var refusal = Assert.Throws<HardwareException>(() => _board.OpenSerial(address, 0));

        Assert.Contains($"No gpsd answers at {address}: Connection refused", refusal.Message);
    }

    [Theory]
    [InlineData("gpsd://")]
    [InlineData("gpsd://127.0.0.1:port")]
    [InlineData("gpsd://127.0.0.1:70000")]
    public void A_malformed_address_shows_the_form(string address) =>
        Assert.Contains("HOST:PORT", Assert.Throws<HardwareException>(() => _board.OpenSerial(address, 0)).Message);

    private static Socket Bound()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
