using Groundhum.Node.Hardware;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class SerialTests
{
    private readonly LinuxBoard _board = new();

    [Theory]
    [InlineData("mt3339.log")]
    [InlineData("neo-m8n.log")]
    [InlineData("quectel-l76k-nmea.log")]
    [InlineData("ublox-neo-m9n-nmea.log")]
    public void A_receivers_log_comes_through_byte_for_byte_in_random_fragments(string name)
    {
        var log = File.ReadAllBytes(Shelf.Data($"nmea/{name}"));
        using var terminal = new PseudoTerminal();
        using var port = _board.OpenSerial(terminal.Path, 9600);
        var random = new Random(log.Length);
        var received = new List<byte>();

        for (var sent = 0; received.Count < log.Length;)
        {
            var fragment = Math.Min(random.Next(1, 600), log.Length - sent);
            terminal.Send(log.AsSpan(sent, fragment));
            sent += fragment;
            var unread = sent - received.Count;
            received.AddRange(port.Take(random.Next(Math.Max(1, unread - 500), unread + 1)));
        }

        Assert.Equal(log, received);
    }

    [Fact]
    public async Task Every_byte_value_passes_both_ways_with_no_echo_even_when_the_port_fills()
    {
        using var terminal = new PseudoTerminal();
        using var port = _board.OpenSerial(terminal.Path, 115200);
        var values = Enumerable.Range(0, 256).Select(value => (byte)value).ToArray();
        var many = Enumerable.Range(0, 100_000).Select(value => (byte)~value).ToArray();

        terminal.Send(values);
        Assert.Equal(values, port.Take(256));
        var received = Task.Factory.StartNew(() => terminal.Receive(many.Length), TaskCreationOptions.LongRunning);
        port.Write(many);
        Assert.Equal(many, await received.WaitAsync(Ports.Patience));
    }

    [Fact]
    public void Reading_allocates_nothing_and_what_came_before_opening_is_discarded()
    {
        using var terminal = new PseudoTerminal();
        terminal.Send("$GPRMC,stale\n"u8);
        using var port = _board.OpenSerial(terminal.Path, 9600);
        var buffer = new byte[64];

        Assert.Equal(0, Garbage.Of(() => port.Read(buffer)));
        terminal.Send("fresh"u8);
        Assert.Equal("fresh"u8, port.Take(5));
    }

    [Fact]
    public void A_receiver_that_is_unplugged_is_silent_and_is_heard_again_when_it_returns()
    {
        using var scratch = new Scratch();
        using var first = new PseudoTerminal();
        using var second = new PseudoTerminal();
        File.CreateSymbolicLink(scratch["gps"], first.Path);
        using var port = _board.OpenSerial(scratch["gps"], 9600);
        var buffer = new byte[1];

        File.Delete(scratch["gps"]);
        first.Dispose();
        Assert.Equal(0, Garbage.Of(() => port.Read(buffer)));
        port.Write("lost"u8);
        File.CreateSymbolicLink(scratch["gps"], second.Path);

        Ports.Until(() =>
        {
            second.Send("$"u8);
            Thread.Sleep(20);
            return port.Read(buffer) == 1;
        });
        Assert.Equal("$"u8, buffer);
    }

    [Fact]
    public void A_port_that_cannot_be_had_says_why()
    {
        using var scratch = new Scratch();
        using var terminal = new PseudoTerminal();
        using var port = _board.OpenSerial(terminal.Path, 9600);

        Assert.Contains("Another program has", Refusal(terminal.Path, 9600));
        Assert.Contains("no baud rate", Refusal(terminal.Path, 0));
        Assert.Contains("enable_uart=1", Refusal(scratch["serial0"], 9600));
        Assert.Contains("not a serial port", Refusal(scratch.Write("file", ""), 9600));
    }

    private string Refusal(string port, int baud) =>
        Assert.Throws<HardwareException>(() => _board.OpenSerial(port, baud)).Message;
}
