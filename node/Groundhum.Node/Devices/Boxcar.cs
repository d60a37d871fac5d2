namespace Groundhum.Node.Devices;

/// <summary>The moving average that sinc filters are made of.</summary>
internal static class Boxcar
{
    public static double Gain(double hz, double lengthSeconds) =>
        Math.PI * hz * lengthSeconds is var angle && angle == 0 ? 1 : Math.Abs(Math.Sin(angle) / angle);
}
