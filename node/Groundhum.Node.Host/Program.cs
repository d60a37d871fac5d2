using System.CommandLine;
using Groundhum.Node.Host;
using Groundhum.Seismology;

var config = new Option<string>("--config") { Description = "The node's settings, in TOML.", HelpName = "node.toml", Required = true };
var run = new Command("run", "Record, analyse and sync, until stopped or until the input ends and all is sent.") { config };
run.SetAction(async (parsed, stop) =>
{
    try
    {
        await NodeProcess.RunAsync(NodeConfig.Read(parsed.GetRequiredValue(config)), stop);
        return 0;
    }
    catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
    {
        Console.Error.WriteLine($"error: {error.Message}");
        return error is BadInputException ? 2 : 1;
    }
});

var result = new RootCommand("A Groundhum node.") { run }.Parse(args);
var status = await result.InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
return result.Errors.Count > 0 ? 2 : status;
