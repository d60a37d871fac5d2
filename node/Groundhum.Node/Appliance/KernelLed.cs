using Groundhum.Node.Hardware;

namespace Groundhum.Node.Appliance;

/// <summary>An LED that the kernel owns, such as a Raspberry Pi's ACT.</summary>
public sealed class KernelLed : IOutputPin
{
    private readonly string folder;
    private readonly string full;

    /// <param name="folder">Such as /sys/class/leds/ACT.</param>
    public KernelLed(string folder)
    {
        this.folder = folder;
        try
        {
            full = File.ReadAllText(Path.Combine(folder, "max_brightness")).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HardwareException($"There is no LED at {folder}. Look at led.name.");
        }

        // A brightness of 0 also takes the LED from its trigger, such as the card's activity.
        Write(false);
    }

    public void Write(bool isHigh)
    {
        try
        {
            File.WriteAllText(Path.Combine(folder, "brightness"), isHigh ? full : "0");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HardwareException($"{error.Message} Look at the udev rule that lets the group gpio write it.");
        }
    }

    public void Dispose()
    {
    }
}
