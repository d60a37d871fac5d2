namespace Groundhum.Simulator.Faults;

/// <summary>The system clock of a simulated board, which moves only when told and thinks that it is 1970.</summary>
public sealed class SteppedTime : TimeProvider
{
    public double Seconds { get; set; }

    public override long TimestampFrequency => 1_000_000;

    public override long GetTimestamp() => (long)(Seconds * TimestampFrequency);

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddSeconds(Seconds);
}
