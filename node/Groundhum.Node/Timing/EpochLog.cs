using Groundhum.Node.Hardware;
using Groundhum.Node.Timing.Nmea;

namespace Groundhum.Node.Timing;

/// <summary>A moment that the receiver reported with a fix and a date.</summary>
/// <param name="Milliseconds">Since 1970, by the receiver.</param>
internal readonly record struct Epoch(long Milliseconds, Arrival Arrival);

/// <summary>
/// Joins the sentences that share a time of day into epochs, and keeps the latest. An epoch arrives with its first
/// sentence, since on a slow line the later ones often run past the next pulse.
/// </summary>
internal sealed class EpochLog(DateOnly earliestDate)
{
    private const int DaySeconds = 86_400;
    private const int RolloverDays = 1024 * 7;

    // Longer than a pulse waits for its fix to be confirmed and its beat to be found.
    private const int KeptEpochs = 40;

    // Some receivers print a whole second as .999 or .001.
    private const int RoundingMilliseconds = 10;

    private static readonly int DayOf1970 = new DateOnly(1970, 1, 1).DayNumber;

    private readonly List<Epoch> wholeSeconds = [];
    private int millisecondOfDay = -1;
    private Arrival arrival;
    private DateOnly? date;
    private bool? hasFix;

    /// <summary>The midnight that followed the latest 23:59:60, in seconds since 1970.</summary>
    public long AnnouncedLeap { get; private set; }

    public bool HasDate { get; private set; }

    /// <returns>The epoch that this sentence shows to be complete, if any.</returns>
    public Epoch? Add(in NmeaSentence sentence, Arrival sentenceArrival)
    {
        if (sentence.MillisecondOfDay is not { } time)
        {
            return null;
        }

        Epoch? complete = null;
        if (time != millisecondOfDay)
        {
            complete = Close();
            (millisecondOfDay, arrival, date, hasFix) = (time, sentenceArrival, null, null);
        }

        // RMC's date wins: ZDA's century is the firmware's guess.
        date = sentence.Kind == SentenceKind.Rmc ? sentence.Date ?? date : date ?? sentence.Date;
        hasFix = hasFix == false ? false : sentence.HasFix ?? hasFix;
        return complete;
    }

    /// <summary>The receiver's name for a pulse, in seconds since 1970.</summary>
    public long? NameOf(MonotonicTime pulse)
    {
        for (var at = wholeSeconds.Count - 1; at >= 0 && wholeSeconds[at].Arrival.NotAfter > pulse; at--)
        {
            if (wholeSeconds[at].Arrival.Follows(pulse))
            {
                return (wholeSeconds[at].Milliseconds + RoundingMilliseconds) / 1000;
            }
        }

        return null;
    }

    private Epoch? Close()
    {
        if (hasFix != true || date is not { DayNumber: var day })
        {
            return null;
        }

        HasDate = true;
        while (day < earliestDate.DayNumber)
        {
            day += RolloverDays;
        }

        var midnight = (long)(day - DayOf1970) * DaySeconds;
        if (millisecondOfDay >= DaySeconds * 1000)
        {
            AnnouncedLeap = midnight + DaySeconds;
            return null;
        }

        var epoch = new Epoch(midnight * 1000 + millisecondOfDay, arrival);
        if ((millisecondOfDay + RoundingMilliseconds) % 1000 <= 2 * RoundingMilliseconds)
        {
            wholeSeconds.Add(epoch);
            wholeSeconds.RemoveRange(0, Math.Max(0, wholeSeconds.Count - KeptEpochs));
        }

        return epoch;
    }
}
