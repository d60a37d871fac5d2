namespace Groundhum.Node.Devices;

/// <summary>Gives back the buses and pins already opened if a later one cannot be had.</summary>
internal sealed class OpenedParts : IDisposable
{
    private readonly List<IDisposable> parts = [];

    public T Add<T>(T part)
        where T : IDisposable
    {
        parts.Add(part);
        return part;
    }

    /// <summary>Leaves the parts to the driver that now owns them.</summary>
    public IDigitizer HandTo(IDigitizer driver)
    {
        parts.Clear();
        return driver;
    }

    public void Dispose() => parts.ForEach(part => part.Dispose());
}
