using System.CommandLine;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator;
using Groundhum.Simulator.Ground;

namespace Groundhum.Cli.Commands;

internal static class DemoCommand
{
    private const double MostMinutes = 7 * 24 * 60;

    // A fixed night, so that one seed always gives the same files.
    private static readonly UtcTime BuiltInStart = UtcTime.StartOf(new DateOnly(2026, 1, 1)).AddSeconds(2 * 3600);

    private enum Faults
    {
        None,
        Field,
    }

    public static Command Create()
    {
        var ground = Options.Path(
            "--ground",
            "DIR",
            "Play the recordings and stations.csv in this folder, in place of the built-in site.");
        var data = Options.Path(
            "--data",
            "DIR",
            "Keep the gateway's and the nodes' data in this folder. [default: a temporary one]");
        var minutes = Options.Number("--minutes", "N", "How long to record. [default: 30, or all of the recordings]");
        var faults = Options.Choice<Faults>(
            "--faults",
            "With field: link drops, GPS outages, a power cut and a gateway restart.");
        var seed = new Option<int>("--seed")
        {
            Description = "Seeds the built-in site and the emulated hardware.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var listen = new Option<string>("--listen")
        {
            Description = "Where to serve. [default: port 8420 of this machine, or a free one]",
            HelpName = "URL",
        };
        var binary = Options.Path(
            "--node-binary",
            "FILE",
            "Run each node as a process of this groundhum-node program.");
        var exit = new Option<bool>("--exit")
        {
            Description = "Exit with the result, and do not stay up for browsing.",
        };
        var command = new Command("demo", "Run a gateway and simulated nodes in accelerated time.")
        {
            ground,
            data,
            minutes,
            faults,
            seed,
            listen,
            binary,
            exit,
        };
        var (span, output) = (new SpanOptions(command), new Output(command));
        command.SetAction(
            async (parsed, stop) =>
            {
                if (parsed.GetValue(faults) == Faults.Field && parsed.GetValue(binary) is not null)
                {
                    throw new BadInputException("--faults field needs the nodes in this process, so not --node-binary");
                }

                var played = Ground(
                    parsed.GetValue(ground),
                    span.Read(parsed),
                    parsed.GetValue(minutes),
                    parsed.GetValue(seed));
                using var folder = new DemoFolder(parsed.GetValue(data));
                await using var gateway = await DemoGateway.StartAsync(
                    folder.Gateway,
                    parsed.GetValue(listen),
                    parsed.GetValue(exit));
                var name = parsed.GetValue(ground) is { } path
                    ? new DirectoryInfo(path).Name
                    : "Built-in site (simulated)";
                var array = new SimulatedArray(played, folder.Nodes, gateway.LocalAddress, parsed.GetValue(seed))
                {
                    NodeBinary = parsed.GetValue(binary),
                    HasFieldFaults = parsed.GetValue(faults) == Faults.Field,
                };
                var result = await DemoRun.PlayAsync(name, played, folder, gateway, array, stop);
                Output.Warn(result.Survey.Warnings);
                output.Show(parsed, result.Json(), result.Summary, files =>
                {
                    files.Write(result.Survey);
                    files.Write(result.Hv);
                });
                if (!parsed.GetValue(exit))
                {
                    Console.Error.WriteLine($"Open {gateway.Server.Address} to see it.");
                    await GatewayCommand.ServeAsync(stop);
                }
            });
        return command;
    }

    private static IGround Ground(string? folder, UtcSpan span, double? minutes, int seed)
    {
        if (minutes is <= 0 or > MostMinutes)
        {
            throw new BadInputException($"--minutes must be above 0 and at most {MostMinutes}, not {minutes}");
        }

        if (folder is not null)
        {
            return new ReplayGround(folder, span, minutes);
        }

        var seconds = 60 * (minutes ?? (span.Seconds <= 60 * MostMinutes ? MostMinutes : 30));
        var start =
            span.Start != UtcTime.MinValue ? span.Start
            : span.End != UtcTime.MaxValue ? span.End.AddSeconds(-seconds)
            : BuiltInStart;
        var recorded = span.Intersect(new UtcSpan(start, start.AddSeconds(Math.Max(1, seconds))));
        return new SyntheticGround(Site.BuiltIn, Layouts.NestedTriangles(60), recorded, seed);
    }
}
