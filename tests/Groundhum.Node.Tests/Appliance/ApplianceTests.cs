using System.Net.Sockets;
using System.Text;
using Groundhum.Formats;
using Groundhum.Node.Appliance;
using Groundhum.Node.Host;
using Groundhum.Node.Recording;
using Groundhum.Node.Timing;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Node.Tests.Appliance;

public sealed class ApplianceTests : IDisposable
{
    private static readonly InstrumentHealth Well = new([], true, 9, 0, 0, 1e-5, 0, 0, 0, 0, Signals.Start);

    private readonly Scratch scratch = new();
    private readonly HttpClient http = new();
    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
    private readonly string address = $"@groundhum-test-{Guid.NewGuid():N}";

    public ApplianceTests() => listener.Bind(new UnixDomainSocketEndPoint($"\0{address[1..]}"));

    public void Dispose()
    {
        listener.Dispose();
        http.Dispose();
        scratch.Dispose();
    }

    [Theory]
    [InlineData("cp EVENTS COPY", false)]
    [InlineData("false", true)]
    [InlineData("COPY", true)]
    public async Task A_flat_battery_warns_then_writes_everything_and_only_then_powers_off(string command, bool fails)
    {
        command = command.Replace("EVENTS", scratch["data/events.jsonl"]).Replace("COPY", scratch["copy"]);
        var config = Parse($"[battery]\nstop_v = 11.5\nlow_readings = 2\npower_off = '{command}'");
        var source = new Source(Well with { BatteryV = 11 });

        var status = await NodeProcess.AttendAsync(
                config,
                Node(source),
                node => new Attendant(node, source, new ServiceNotifier(null), new FastTime())
                {
                    BatteryLimits = config.Appliance.Battery,
                },
                TestContext.Current.CancellationToken)
            .WaitAsync(TimeSpan.FromMinutes(2), TestContext.Current.CancellationToken);

        var log = File.ReadAllText(scratch[fails ? "data/events.jsonl" : "copy"]);
        Assert.Equal(NodeProcess.FlatBatteryStatus, status);
        Assert.Matches("(?s)battery is low.*\"stop\".*battery was down to 11.00 V", log);
        Assert.Equal(fails, log.Contains("could not be switched off"));
        Assert.Equal(500, Recordings.Open(scratch["data/archive"]).Channels(UtcSpan.Always).Single().SampleCount);
    }

    [Theory]
    [InlineData(new[] { 11, 11, 11, 12.6, 11, 11, 11, 11.6, 11, 11, 11 }, -1)]
    [InlineData(new[] { 12.6, 11, 11, double.NaN, 11, 11 }, 5)]
    [InlineData(new[] { 0, 0.9, 0, 0, 0, 0 }, -1)]
    public void Only_believable_low_readings_in_a_row_stop_a_node(double[] volts, int stopsAt)
    {
        var told = new List<string>();
        var watch = new BatteryWatch(new BatteryLimits(12, 11.5, Readings: 4), told.Add);

        Assert.Equal(stopsAt, Array.FindIndex(volts, reading => watch.See(reading) is not null));
        Assert.Single(told);
    }

    [Fact]
    public async Task The_watchdog_hears_of_each_commit_and_of_nothing_else()
    {
        var source = new Source(Well);
        using var node = Node(source);
        var attendant = new Attendant(node, source, new ServiceNotifier(address), TimeProvider.System);
        attendant.Look();
        Assert.Equal(["STATUS=recording"], Heard());

        await node.RunAsync(new CancellationToken(canceled: true));
        attendant.Look();
        Assert.Equal(["READY=1", "WATCHDOG=1"], Heard().Take(2));

        attendant.Look();
        Assert.DoesNotContain("WATCHDOG=1", Heard());
    }

    [Fact]
    public async Task A_stop_by_signal_tells_systemd_and_leaves_the_board_on()
    {
        var (source, config) = (new Source(Well), Parse($"[battery]\npower_off = 'touch {scratch["off"]}'"));

        var status = await NodeProcess.AttendAsync(
            config,
            Node(source),
            node => new Attendant(node, source, new ServiceNotifier(address), TimeProvider.System),
            new CancellationToken(canceled: true));

        Assert.Equal((0, false), (status, File.Exists(scratch["off"])));
        Assert.Contains("STOPPING=1", Heard());
    }

    [Fact]
    public async Task A_server_says_that_it_is_ready_and_that_it_stops()
    {
        using var stop = new CancellationTokenSource();
        var serving = ServiceNotifier.From(name => name == "NOTIFY_SOCKET" ? address : "3600000000")
            .ServeAsync("serving\nhere", stop.Token);
        await stop.CancelAsync();
        await serving;

        Assert.Equal(["STATUS=serving here", "READY=1", "WATCHDOG=1", "STOPPING=1"], Heard());
    }

    [Fact]
    public void A_listener_that_is_missing_or_does_not_read_holds_nothing_up()
    {
        new ServiceNotifier(scratch["none"]).Ready();
        for (var sent = 0; sent < 2000; sent++)
        {
            new ServiceNotifier(address).Alive();
        }

        Assert.NotEmpty(Heard());
    }

    [Theory]
    [InlineData(NodeState.Recording, "#...................#...................")]
    [InlineData(NodeState.WaitingForGps, "##########..........##########..........")]
    [InlineData(NodeState.Resting, "#..#....................................")]
    [InlineData(NodeState.Fault, "#.#.#.#.#.#.#.#.#.#.#.#.#.#.#.#.#.#.#.#.")]
    public void Each_state_has_its_own_rhythm_on_the_emulated_board(NodeState state, string rhythm)
    {
        var (board, isLit) = (new EmulatedBoard(new VirtualTime(Signals.Start, Crystal.Perfect)), false);
        board.AttachListener(27, level => isLit = level);
        var light = new StatusLight(Parse("[led]\npin = 27").Appliance.LedOn(board)!, Assert.Fail);

        var seen = string.Concat(rhythm.Select(_ =>
        {
            light.Step(state);
            return isLit ? '#' : '.';
        }));
        light.Step(NodeState.Fault);
        light.Dispose();

        Assert.Equal((rhythm, false), (seen, isLit));
    }

    [Fact]
    public void A_kernel_LED_is_driven_by_its_files_and_a_missing_one_is_told_once()
    {
        scratch.Write("max_brightness", "255\n");
        var told = new List<string>();
        using var there = new StatusLight(() => new KernelLed(scratch.Root), Assert.Fail);
        using var missing = new StatusLight(() => new KernelLed(scratch["none"]), told.Add);

        there.Step(NodeState.Fault);
        missing.Step(NodeState.Fault);
        missing.Step(NodeState.Fault);

        Assert.Equal("255", File.ReadAllText(scratch["brightness"]));
        Assert.Contains("no LED", Assert.Single(told));
    }

    [Theory]
    [InlineData(null, false, NodeState.Recording)]
    [InlineData(null, true, NodeState.Resting)]
    [InlineData(GpsProblems.NoFix, false, NodeState.WaitingForGps)]
    [InlineData(GpsProblems.LeapCount, false, NodeState.WaitingForGps)]
    [InlineData(GpsProblems.NoPulses, false, NodeState.Fault)]
    [InlineData("The chip has stopped converting", true, NodeState.Fault)]
    public void A_wire_is_a_fault_and_a_cold_start_is_not(string? problem, bool isIdle, NodeState state) =>
        Assert.Equal(
            state,
            NodeStates.Judge(Well with { Problems = problem is null ? [] : [problem] }, true, isIdle, null).State);

    [Theory]
    [InlineData("[led]\npin = 17", "also adc.ready_pin")]
    [InlineData("[led]\npin = 18", "also gps.pps_pin")]
    [InlineData("[led]\npin = 10", "SPI")]
    [InlineData("[led]\npin = 27\nname = 'ACT'", "cannot go with")]
    [InlineData("[led]\nname = 'leds/ACT'", "takes a name")]
    [InlineData("[battery]\nwarn_v = 12", "needs battery.stop_v")]
    [InlineData("[battery]\nwarn_v = 11\nstop_v = 12", "above stop_v")]
    public void Settings_that_would_cost_a_recording_are_refused(string text, string why) =>
        Assert.Contains(why, Assert.Throws<BadInputException>(() => Parse(text)).Message);

    [Fact]
    public void The_unit_does_not_restart_a_node_whose_battery_is_flat() =>
        Assert.Contains(
            $"RestartPreventExitStatus={NodeProcess.FlatBatteryStatus}",
            File.ReadAllLines(Path.Combine(Shelf.Checkout, "node", "groundhum-node.service")));

    private NodeConfig Parse(string more) => NodeConfig.Parse("station = 'A'\n" + more, scratch["node.toml"]);

    private RecordingNode Node(Source source) =>
        new(Parse("").Settings, source, http, TimeProvider.System, NullLogger.Instance);

    private List<string> Heard()
    {
        var (heard, buffer) = (new List<string>(), new byte[1024]);
        while (listener.Available > 0)
        {
            heard.Add(Encoding.UTF8.GetString(buffer, 0, listener.Receive(buffer)));
        }

        return heard;
    }

    // It holds its samples back until the stop, as a node does that waits for GPS.
    private sealed class Source(InstrumentHealth health) : ISampleSource
    {
        public InstrumentHealth? Health => health;

        public void Run(Recorder recorder, CancellationToken stop)
        {
            stop.WaitHandle.WaitOne();
            recorder.Write(new SampleBlock(Signals.Id(), Signals.Start, 100, [.. Enumerable.Range(0, 500)]));
        }
    }

    private sealed class FastTime : TimeProvider
    {
        private const int Pace = 100;

        public override long TimestampFrequency => System.TimestampFrequency / Pace;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            System.CreateTimer(callback, state, dueTime / Pace, period / Pace);
    }
}
