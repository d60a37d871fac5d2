using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Groundhum.Seismology;

namespace Groundhum.Cli.Provisioning;

/// <summary>The gateway's own Wi-Fi, as a profile that NetworkManager keeps.</summary>
internal sealed class AccessPoint(string profileFolder)
{
    public string FilePath { get; } =
        Path.GetFullPath("groundhum-access-point.nmconnection", Path.GetFullPath(profileFolder));

    /// <summary>The keyfile, or nothing if none has been written.</summary>
    public string Read()
    {
        try
        {
            return File.ReadAllText(FilePath);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return "";
        }
    }

    public void Write(string keyfile)
    {
        // NetworkManager passes over a profile that others can read, and over a name that ends in a tilde.
        var draft = FilePath + "~";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        Directory.CreateDirectory(profileFolder);
        File.Delete(draft);
        using (var stream = new FileStream(draft, options))
        {
            stream.Write(Encoding.UTF8.GetBytes(keyfile));
            stream.Flush(flushToDisk: true);
        }

        File.Move(draft, FilePath, overwrite: true);
    }

    public static void EnableRadio() => Nmcli("radio", "wifi", "on");

    public void TurnOn()
    {
        Nmcli("connection", "load", FilePath);
        Nmcli("connection", "up", "uuid", WifiProfile.AccessPointUuid);
    }

    /// <summary>The profile stays, with the name and password that the nodes know.</summary>
    public static void TurnOff()
    {
        Nmcli("connection", "modify", "uuid", WifiProfile.AccessPointUuid, "connection.autoconnect", "no");
        if (Nmcli("--get-values", "UUID", "connection", "show", "--active").Contains(WifiProfile.AccessPointUuid))
        {
            Nmcli("connection", "down", "uuid", WifiProfile.AccessPointUuid);
        }
    }

    private static string Nmcli(params string[] arguments)
    {
        try
        {
            using var nmcli = Process.Start(new ProcessStartInfo("nmcli", arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            var errors = nmcli.StandardError.ReadToEndAsync();
            var output = nmcli.StandardOutput.ReadToEnd();
            nmcli.WaitForExit();
            return nmcli.ExitCode == 0
                ? output
                : throw new BadInputException($"nmcli {string.Join(' ', arguments)} failed: {errors.Result.Trim()}");
        }
        catch (Win32Exception)
        {
            throw new BadInputException("nmcli cannot be run; the access point needs NetworkManager");
        }
    }
}
