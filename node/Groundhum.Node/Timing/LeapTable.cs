namespace Groundhum.Node.Timing;

/// <summary>
/// The leap seconds that the clock has lived through. Times are whole seconds since 1970: a name is UTC as the receiver
/// gives it, and a continuous second runs on through the leaps.
/// </summary>
internal sealed class LeapTable
{
    private readonly List<long> midnights = [];

    /// <summary>Leap seconds fall only at the end of a month.</summary>
    public static long MonthStart(long name, int monthsLater = 0)
    {
        var day = DateTimeOffset.FromUnixTimeSeconds(name);
        var start = new DateTimeOffset(day.Year, day.Month, 1, 0, 0, 0, TimeSpan.Zero);
        return start.AddMonths(monthsLater).ToUnixTimeSeconds();
    }

    public bool Has(long midnight) => midnights.Contains(midnight);

    public void Insert(long midnight) => midnights.Add(midnight);

    public long Continuous(long name)
    {
        var second = name;
        foreach (var midnight in midnights)
        {
            second += midnight <= name ? 1 : 0;
        }

        return second;
    }

    /// <summary>The leap seconds that have begun by a continuous second.</summary>
    public int CountAt(long second)
    {
        var count = 0;
        while (count < midnights.Count && midnights[count] + count <= second)
        {
            count++;
        }

        return count;
    }
}
