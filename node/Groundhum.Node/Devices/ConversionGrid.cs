using Groundhum.Node.Hardware;

namespace Groundhum.Node.Devices;

/// <summary>
/// The even beat of a chip that runs freely, followed from its data-ready edges. Conversions are numbered by time and
/// not by counting edges, since a chip can swallow an edge and a wire can add one. What stays within
/// <see cref="Margin"/> of the beat cannot be told from a change in latency, and is taken for one.
/// </summary>
internal sealed class ConversionGrid(IEdgeSource edges, IBoardClock clock, double nominalPeriodSeconds)
{
    private const int LockLag = 8;

    // Any filter here has settled by then, and no edge of the former rate is still on its way.
    private const int SettlingPeriods = 4;

    // The period is known to about 0.02%, so over this many the beat slips by under a hundredth of one.
    private const int LongestCoast = 32;

    // Latency outliers come singly; this many edges off the beat in a row mean that the beat has moved.
    private const int MostStrays = 8;

    // The grid runs at the mean latency, so the promptest stamps are about this far ahead of it.
    private const double JitterSeconds = 10e-6;

    private const double PhaseGain = 0.25;
    private const double PeriodGain = 0.01;

    private MonotonicTime anchor;
    private int strays;

    public double PeriodSeconds { get; private set; }

    /// <summary>The number of the conversion that the last edge announced.</summary>
    public long Index { get; private set; }

    public bool IsOnTime { get; private set; }

    /// <summary>How far, in periods, a conversion may be from where the grid puts it: 5%, and 100 µs or more.</summary>
    public double Margin { get; } = Math.Max(0.05, 100e-6 / nominalPeriodSeconds);

    /// <summary>A time in conversions: 7.5 is halfway between the edges of the seventh and the eighth.</summary>
    public double PositionOf(MonotonicTime time) => Index + time.SecondsSince(anchor) / PeriodSeconds;

    /// <summary>By how much a stamp is just ahead of a beat, if by more than the usual jitter; or zero.</summary>
    public double SecondsAhead(MonotonicTime stamp)
    {
        var periods = stamp.SecondsSince(anchor) / PeriodSeconds;
        var ahead = Math.Ceiling(periods) - periods;
        return ahead <= Margin && ahead * PeriodSeconds > JitterSeconds ? ahead * PeriodSeconds : 0;
    }

    /// <summary>Finds the beat anew; false if the edges do not come.</summary>
    public bool TryLock(double timeoutSeconds)
    {
        clock.Wait(SettlingPeriods * nominalPeriodSeconds);
        var start = clock.Now;
        Span<double> times = stackalloc double[2 * LockLag + 1];
        for (var count = 0; count < times.Length;)
        {
            if (!edges.TryRead(timeoutSeconds, out var edge))
            {
                return false;
            }

            times[count] = edge.Time.SecondsSince(start);
            count += edge.Time > start ? 1 : 0;
        }

        Span<double> spans = stackalloc double[LockLag + 1];
        for (var i = 0; i < spans.Length; i++)
        {
            spans[i] = times[i + LockLag] - times[i];
        }

        spans.Sort();
        PeriodSeconds = spans[LockLag / 2] / LockLag;

        // Stamps are never early, so the earliest is the truest.
        var last = times[^1];
        for (var back = 1; back < LockLag; back++)
        {
            last = Math.Min(last, times[^(back + 1)] + back * PeriodSeconds);
        }

        (anchor, Index, strays) = (start.AddSeconds(last), 0, 0);
        return true;
    }

    /// <summary>Moves on to an edge; false if it announces no new conversion.</summary>
    /// <exception cref="HardwareException">The count is lost.</exception>
    public bool TryAdvance(MonotonicTime stamp)
    {
        var periods = stamp.SecondsSince(anchor) / PeriodSeconds;
        var steps = Math.Floor(periods + Margin);
        var lateSeconds = (periods - steps) * PeriodSeconds;
        IsOnTime = steps >= 1 && periods - steps < Margin;
        strays = IsOnTime ? 0 : strays + 1;
        if (steps > LongestCoast || strays > MostStrays)
        {
            throw new HardwareException(
                "The data-ready edges keep no even beat. Look at the data-ready wire and at the chip's clock.");
        }

        if (steps < 1)
        {
            return false;
        }

        var correction = IsOnTime ? lateSeconds : 0;
        anchor = anchor.AddSeconds(steps * PeriodSeconds + PhaseGain * correction);
        PeriodSeconds += PeriodGain * correction / steps;
        Index += (long)steps;
        return true;
    }
}
