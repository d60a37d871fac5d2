namespace Groundhum.Simulator.Board;

/// <summary>
/// An oscillator that is off its nominal rate and moves with temperature: its error swings as a sine, at most
/// <paramref name="DriftPpmPerMinute"/> steeply, which it is at second 0 unless given a phase.
/// </summary>
public sealed record Crystal(
    double OffsetPpm, double DriftPpmPerMinute = 0, double SwingSeconds = 4 * 3600, double Phase = 0)
{
    public static Crystal Perfect { get; } = new(0);

    /// <summary>What a clock run from it shows after some true seconds.</summary>
    public double Reading(double seconds)
    {
        var turn = Math.Tau / SwingSeconds;
        var swing = DriftPpmPerMinute == 0
            ? 0
            : DriftPpmPerMinute / 60 / (turn * turn) * (Math.Cos(Phase) - Math.Cos(turn * seconds + Phase));
        return seconds + 1e-6 * (OffsetPpm * seconds + swing);
    }

    /// <summary>The true seconds at which that clock shows a reading.</summary>
    public double SecondsAt(double reading)
    {
        var rate = 1 + 1e-6 * OffsetPpm;
        var seconds = reading / rate;
        for (var step = 0; step < 2 && DriftPpmPerMinute != 0; step++)
        {
            seconds -= (Reading(seconds) - reading) / rate;
        }

        return seconds;
    }
}
