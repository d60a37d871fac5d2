using Groundhum.Simulator.Board;

namespace Groundhum.Simulator.Chips;

/// <summary>
/// A chip's own seconds: its crystal, in straight pieces to save cosines, less the times it stood still.
/// </summary>
public sealed class ChipClock(Crystal crystal)
{
    // At a drift of 1 ppm a minute, a piece is within 0.2 ns of the curve.
    private const double PieceSeconds = 0.25;

    private (double Start, double Length)[] pauses = [];
    private double pieceStart = double.NaN;
    private double startReading = double.NaN;
    private double endReading;
    private double rate;
    private double inverseRate;

    public void Pause(double atSeconds, double forSeconds) =>
        pauses = [.. pauses.Append((atSeconds, forSeconds)).Order()];

    public double ReadingAt(double seconds)
    {
        var running = seconds;
        foreach (var (start, length) in pauses)
        {
            running -= Math.Clamp(seconds - start, 0, length);
        }

        if (!(running >= pieceStart && running <= pieceStart + PieceSeconds))
        {
            Load(running);
        }

        return startReading + (running - pieceStart) * rate;
    }

    public double SecondsAt(double reading)
    {
        if (double.IsInfinity(reading))
        {
            return reading;
        }

        if (!(reading >= startReading && reading <= endReading))
        {
            Load(crystal.SecondsAt(reading));
        }

        var seconds = pieceStart + (reading - startReading) * inverseRate;
        foreach (var (start, length) in pauses)
        {
            seconds += seconds > start ? length : 0;
        }

        return seconds;
    }

    /// <summary>The true second of the first tick after a time, of a beat that starts at a reading.</summary>
    public double NextTick(double seconds, double firstReading, double period)
    {
        // The nanosecond keeps rounding from giving the tick at that very time again.
        var ticks = Math.Max(0, Math.Floor((ReadingAt(seconds) + 1e-9 - firstReading) / period) + 1);
        return SecondsAt(firstReading + ticks * period);
    }

    /// <summary>The number of the last tick of such a beat by a time; negative before the first.</summary>
    public long LastTick(double seconds, double firstReading, double period) =>
        (long)Math.Max(-1, Math.Floor((ReadingAt(seconds) - firstReading) / period));

    private void Load(double running)
    {
        pieceStart = Math.Floor(running / PieceSeconds) * PieceSeconds;
        (startReading, endReading) = (crystal.Reading(pieceStart), crystal.Reading(pieceStart + PieceSeconds));
        rate = (endReading - startReading) / PieceSeconds;
        inverseRate = 1 / rate;
    }
}
