namespace Groundhum.Seismology;

/// <summary>Input that cannot be used. The message names the place and the cause, and is fit to show a user.</summary>
/// <param name="code">The warning that this becomes where the work goes on without the one station.</param>
public sealed class BadInputException(string message, WarningCode code = WarningCode.UnmatchedStation)
    : Exception(message)
{
    public DataWarning AsWarning(string station) => new(code, station, Message);
}
