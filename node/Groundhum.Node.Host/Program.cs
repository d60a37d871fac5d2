using System.CommandLine;
using Groundhum.Node.Host;
using Groundhum.Seismology;

var config = new Option<string>("--config")
{
    Description = "The node's settings. [default: node.toml, here, in /boot/firmware/groundhum or /etc/groundhum]",
    HelpName = "FILE",
    Recursive = true,
};
var run = new Command("run", "Record, analyse and sync, until stopped.");
var check = new Command("check", "Try each part, and say what was found and which wire or setting to look at.");
var parent = new Option<int>("--parent");
var capture = new Command("capture", "The process that `run` starts to read the chips.") { parent };
capture.Hidden = true;

run.SetAction((parsed, stop) => NodeProcess.RunAsync(NodeConfig.Read(Find(parsed) ?? "node.toml"), stop));
check.SetAction(parsed => CheckCommand.Run(Find(parsed), Console.Out));
capture.SetAction(parsed => CaptureProcess.Serve(parsed.GetValue(parent)));

var result = new RootCommand("A Groundhum node.") { config, run, check, capture }.Parse(args);
try
{
    // Samples that still wait for their time are written out at a stop, which can take a while after hours of waiting.
    var status = await result.InvokeAsync(
        new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(80),
        });
    return result.Errors.Count > 0 ? 2 : status;
}
catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return error is BadInputException ? 2 : 1;
}

string? Find(ParseResult parsed) =>
    parsed.GetValue(config)
    ?? Array.Find(["node.toml", "/boot/firmware/groundhum/node.toml", "/etc/groundhum/node.toml"], File.Exists);
