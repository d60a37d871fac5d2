namespace Groundhum.Simulator.Board;

/// <summary>What the sensors put on a chip's inputs: volts, or m/s² along an accelerometer's axes.</summary>
public interface IAnalogInput
{
    /// <summary>
    /// The value on each input at a true second. Calls move forward, stepping back by a second at most.
    /// </summary>
    void Sample(double seconds, Span<double> values);
}
