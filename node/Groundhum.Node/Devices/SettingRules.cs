using Groundhum.Seismology;

namespace Groundhum.Node.Devices;

/// <summary>Refuses settings that a chip does not have.</summary>
internal static class SettingRules
{
    /// <summary>The place of a value among the choices, which is often its code in a register.</summary>
    public static int Choose(string chip, string setting, double value, params double[] choices) =>
        Array.IndexOf(choices, value) is >= 0 and var place
            ? place
            : throw new BadInputException(
                $"The {chip} has no {setting} of {value}; choose from {string.Join(", ", choices)}.");

    public static void RequireWithin(string chip, string setting, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
        {
            throw new BadInputException($"The {chip}'s {setting} must be from {least} to {most}, not {value}.");
        }
    }

    public static void RequireInputs(string chip, IReadOnlyList<int> inputs, int count)
    {
        if (inputs.Count == 0 || inputs.Any(input => input < 0 || input >= count)
            || inputs.Distinct().Count() < inputs.Count)
        {
            throw new BadInputException(
                $"The {chip}'s inputs must be different numbers from 0 to {count - 1}, "
                + $"not [{string.Join(", ", inputs)}].");
        }
    }
}
