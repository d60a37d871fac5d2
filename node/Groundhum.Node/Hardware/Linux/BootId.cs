namespace Groundhum.Node.Hardware.Linux;

/// <summary>Monotonic times can be compared only within one boot, which this names.</summary>
public static class BootId
{
    public static Guid Current { get; } = Read();

    private static Guid Read()
    {
        try
        {
            return Guid.Parse(File.ReadAllText("/proc/sys/kernel/random/boot_id"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException)
        {
            // Taking one boot for two leaves some samples untimed; taking two for one would time them wrongly.
            return Guid.NewGuid();
        }
    }
}
