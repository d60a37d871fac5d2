using Groundhum.Node.Hardware;

namespace Groundhum.Node.Appliance;

/// <summary>Blinks a node's state. The patterns differ in rhythm, as a board has one LED of one colour.</summary>
/// <param name="complain">Told once if the LED cannot be driven; it then stays dark.</param>
public sealed class StatusLight(Func<IOutputPin> open, Action<string> complain) : IDisposable
{
    public static readonly TimeSpan Beat = TimeSpan.FromSeconds(0.1);

    private IOutputPin? pin;
    private bool isLit;
    private bool isOut;
    private long beats;

    /// <summary>Moves on by one <see cref="Beat"/>.</summary>
    public void Step(NodeState state)
    {
        // Those that last all night are mostly dark, to spare the battery and not to draw attention.
        var beat = beats++;
        Set(state switch
        {
            NodeState.Recording => beat % 20 == 0,
            NodeState.WaitingForGps => beat % 20 < 10,
            NodeState.Resting => beat % 60 is 0 or 3,
            _ => beat % 2 == 0,
        });
    }

    public void Dispose()
    {
        if (pin is not null)
        {
            Set(false);
            pin.Dispose();
        }

        isOut = true;
    }

    private void Set(bool lit)
    {
        if (isOut || (pin is not null && lit == isLit))
        {
            return;
        }

        try
        {
            (pin ??= open()).Write(isLit = lit);
        }
        catch (HardwareException error)
        {
            isOut = true;
            complain($"The status LED does not work: {error.Message}");
        }
    }
}
