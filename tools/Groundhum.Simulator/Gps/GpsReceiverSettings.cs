using Groundhum.Seismology.Arrays;

namespace Groundhum.Simulator.Gps;

/// <summary>A span of true seconds without a fix.</summary>
/// <param name="KeepsPulsing">Whether pulses go on, from the receiver's own oscillator.</param>
/// <param name="SecondsOff">Not zero if the receiver restarted and forgot the leap-second count.</param>
/// <param name="SecondsOffUntil">The true second at which it has learnt the count again.</param>
public sealed record GpsOutage(
    double StartSeconds, double EndSeconds, bool KeepsPulsing = true, int SecondsOff = 0, double SecondsOffUntil = 0);

/// <summary>What a receiver calls a leap second.</summary>
public enum LeapStyle
{
    Second60,
    RepeatsLastSecond,
    RepeatsMidnight,
}

/// <summary>An emulated receiver's vices; the default has none. Times are true seconds since the origin.</summary>
public sealed record GpsReceiverSettings
{
    public int Seed { get; init; }

    public int Baud { get; init; } = 9600;

    public string Talker { get; init; } = "GN";

    /// <summary>The types sent each second, in order, out of RMC, GGA, GNS, GSA and ZDA.</summary>
    public IReadOnlyList<string> Sentences { get; init; } = ["RMC", "GGA", "GSA"];

    public GeoPoint Position { get; init; } = new(-41.28, 174.78);

    public double ElevationM { get; init; } = 12;

    public double FirstFixSeconds { get; init; }

    /// <summary>Without a fix it fills in time and date: seconds wrong before the first fix.</summary>
    public bool SendsTimeWithoutFix { get; init; }

    /// <summary>It pulses from power-on, out of step with UTC until the first fix.</summary>
    public bool PulsesBeforeFix { get; init; }

    public bool IsPulseWired { get; init; } = true;

    public IReadOnlyList<GpsOutage> Outages { get; init; } = [];

    /// <summary>How long it goes on claiming a fix after losing it.</summary>
    public double LossReportSeconds { get; init; } = 2;

    /// <summary>The error of its own oscillator, which pulses follow in an outage.</summary>
    public double OscillatorPpm { get; init; } = 1.5;

    /// <summary>How far ahead its firmware's old leap-second count puts it. It then misses a leap second too.</summary>
    public int SecondsOff { get; init; }

    public double SecondsOffUntil { get; init; }

    /// <summary>It answers $PUBX,04, as a u-blox does whose RX is wired.</summary>
    public bool AnswersLeapCountPoll { get; init; } = true;

    public bool MixesBinary { get; init; }

    public bool Is1024WeeksBehind { get; init; }

    /// <summary>From a pulse to the first byte about it. With its jitter it is kept within 0.05 to 0.9 s.</summary>
    public double DelaySeconds { get; init; } = 0.12;

    public double DelayJitterSeconds { get; init; } = 0.02;

    /// <summary>The share of seconds whose sentences start only after the next pulse.</summary>
    public double LateShare { get; init; }

    /// <summary>The share of seconds whose sentences give a wrong time under a right checksum.</summary>
    public double WrongShare { get; init; }

    /// <summary>The share of sentences with a flipped bit.</summary>
    public double CorruptShare { get; init; }

    public double LostPulseShare { get; init; }

    /// <summary>The share of seconds with an extra pulse at a random moment.</summary>
    public double SpuriousPulseShare { get; init; }

    /// <summary>The day, the first of a month, whose opening midnight follows a leap second.</summary>
    public DateOnly? LeapSecondBefore { get; init; }

    public LeapStyle LeapStyle { get; init; }
}
