using Groundhum.Simulator.Board;

namespace Groundhum.Node.Tests.Devices;

internal sealed class Steady(params double[] levels) : IAnalogInput
{
    public void Sample(double seconds, Span<double> values) => levels.CopyTo(values);
}
