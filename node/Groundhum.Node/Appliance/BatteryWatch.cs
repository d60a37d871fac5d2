namespace Groundhum.Node.Appliance;

/// <param name="Readings">This many in a row must agree, as a radio's burst can pull a good battery down.</param>
public sealed record BatteryLimits(double WarnVolts, double StopVolts, int Readings = 6);

/// <summary>Decides from a battery's readings when to warn and when to stop.</summary>
public sealed class BatteryWatch(BatteryLimits limits, Action<string> tell)
{
    /// <summary>As often as the monitor is read.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    // A warning is withdrawn only this far above its limit, so that it does not come and go.
    private const double RecoveredRatio = 1.02;

    // A node cannot be running on so little: the monitor is not wired to what feeds it.
    private const double UnwiredRatio = 0.5;

    private int low;
    private int flat;
    private int good;
    private bool hasDoubted;

    public bool IsLow { get; private set; }

    /// <param name="reading">Null, if the monitor gave none, counts neither way.</param>
    /// <returns>Why the node must stop, or null.</returns>
    public string? See(double? reading)
    {
        if (reading is not { } volts || !double.IsFinite(volts))
        {
            return null;
        }

        if (volts < limits.StopVolts * UnwiredRatio)
        {
            if (!hasDoubted)
            {
                tell($"The battery reads {volts:0.00} V, too little to be believed. Look at its wires and at stop_v.");
            }

            hasDoubted = true;
            return null;
        }

        low = volts < limits.WarnVolts ? low + 1 : 0;
        good = volts > limits.WarnVolts * RecoveredRatio ? good + 1 : 0;
        flat = volts < limits.StopVolts ? flat + 1 : 0;

        // The warning comes sooner than a stop can, even if the battery falls past both limits at once.
        if (!IsLow && low >= limits.Readings / 2)
        {
            IsLow = true;
            tell($"The battery is low, at {volts:0.00} V. The node stops below {limits.StopVolts:0.00} V.");
        }
        else if (IsLow && good >= limits.Readings)
        {
            IsLow = false;
            tell($"The battery has recovered, to {volts:0.00} V.");
        }

        return flat >= limits.Readings ? $"the node stopped because its battery was down to {volts:0.00} V" : null;
    }
}
