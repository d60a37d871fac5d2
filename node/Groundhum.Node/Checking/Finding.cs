using Groundhum.Node.Hardware;

namespace Groundhum.Node.Checking;

public enum Verdict
{
    Ok,

    /// <summary>The node would record, but not as well as it should.</summary>
    Note,
    Fault,
}

/// <summary>What was found of one part and, unless it is well, which wire or setting to look at.</summary>
public sealed record Finding(string Part, Verdict Verdict, string Text)
{
    public override string ToString() => $"{Verdict.ToString().ToLowerInvariant(),-5}  {Part,-10}  {Text}";

    internal static List<Finding> OrFault(string part, Func<IEnumerable<Finding>> probe)
    {
        try
        {
            return [.. probe()];
        }
        catch (Exception error) when (error is HardwareException or IOException)
        {
            return [new Finding(part, Verdict.Fault, error.Message)];
        }
    }
}
