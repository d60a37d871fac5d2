namespace Groundhum.Node.Hardware.Linux;

/// <summary>A file under /dev, with what to tell the user when it is missing or forbidden.</summary>
internal sealed record DeviceFile(string Path, string IfMissing, string IfForbidden)
{
    public const string BootConfig = "/boot/firmware/config.txt";

    public static string Join(string group) =>
        $"Add the user to the group {group} (sudo usermod -aG {group} USER) and log in again.";

    public int Open(int flags)
    {
        var fd = Libc.Open(Libc.Terminated(Path), flags);
        return fd >= 0 ? fd : throw Refusal(Libc.Errno);
    }

    public HardwareException Refusal(int errno) => new(errno switch
    {
        Abi.ENOENT => $"There is no {Path}. {IfMissing}",
        Abi.EACCES or Abi.EPERM => $"This user may not open {Path}. {IfForbidden}",
        _ => $"Cannot open {Path}: {Libc.Describe(errno)}. {IfMissing}",
    });
}
