namespace Groundhum.Simulator.Board;

/// <summary>Inputs given by a function of the input's number and the true second.</summary>
public sealed class AnalogSignal(int inputs, Func<int, double, double> valueAt) : IAnalogInput
{
    public void Sample(double seconds, Span<double> values)
    {
        for (var input = 0; input < inputs; input++)
        {
            values[input] = valueAt(input, seconds);
        }
    }
}
