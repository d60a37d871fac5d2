namespace Groundhum.Seismology.Monitoring;

/// <summary>An hour as the fit sees it.</summary>
/// <param name="Elapsed">Hours since the middle of the record.</param>
/// <param name="Local">The hour of the local day, from 0 to 24.</param>
internal readonly record struct ClockHour(double Elapsed, double Local, double LogAmplitude)
{
    /// <summary>Where the trend, for each day, stands in a <see cref="Row"/>.</summary>
    public const int Trend = 1;

    /// <summary>Where the 24 h cosine stands; its sine and the higher harmonics follow.</summary>
    public const int Cosine = 2;

    /// <summary>The terms of a level, a trend and some harmonics of the day, and last the value.</summary>
    public double[] Row(int harmonics)
    {
        var row = new double[Cosine + 2 * harmonics + 1];
        (row[0], row[Trend], row[^1]) = (1, Elapsed / 24, LogAmplitude);
        for (var k = 0; k < harmonics; k++)
        {
            (row[Cosine + 2 * k + 1], row[Cosine + 2 * k]) = Math.SinCos(Math.Tau * (k + 1) * Local / 24);
        }

        return row;
    }

    /// <summary>The longest step round the clock from one hour to the next; 1 if none is missing.</summary>
    public static double LongestStep(IEnumerable<ClockHour> hours)
    {
        var sorted = hours.Select(hour => hour.Local).Order().ToList();
        return sorted.Zip(sorted.Skip(1).Append(sorted[0] + 24), (a, b) => b - a).Max();
    }
}
