using System.CommandLine;
using Groundhum.Cli.Commands;
using Groundhum.Seismology;

var root = new RootCommand("Groundhum: site resonance and surface-wave dispersion from microtremor.")
{
    InfoCommand.Create(),
    SpectrumCommand.Create(),
    HvCommand.Create(),
    SpacCommand.Create(),
    DailyCommand.Create(),
    GatewayCommand.Create(),
    JoinCodeCommand.Create(),
    PasswordCommand.Create(),
    AccessPointCommand.Create(),
    ProvisionCommand.Create(),
    DemoCommand.Create(),
};
var parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
{
    var command = parsed.CommandResult.Command == root ? "" : $"{parsed.CommandResult.Command.Name} ";
    Console.Error.WriteLine($"error: {string.Join("\n  ", parsed.Errors.Select(error => error.Message).Distinct())}");
    Console.Error.WriteLine($"See 'groundhum {command}--help'.");
    return 2;
}

try
{
    // Servers stop in order on Ctrl-C. The other commands change nothing, and end at once.
    var invocation = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(20),
    };
    return await parsed.InvokeAsync(invocation);
}
catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}
catch (OperationCanceledException)
{
    return 130;
}
