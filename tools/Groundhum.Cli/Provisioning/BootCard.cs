using System.Text;
using Groundhum.Formats.Sds;
using Groundhum.Seismology;

namespace Groundhum.Cli.Provisioning;

/// <summary>The mounted boot partition of a Raspberry Pi OS card.</summary>
internal sealed class BootCard
{
    private const string ProgramFile = "groundhum/groundhum-node";

    private readonly string folder;
    private readonly string config;
    private readonly string commandLine;

    /// <exception cref="BadInputException">The folder is something else.</exception>
    public BootCard(string folder)
    {
        this.folder = folder;
        (config, commandLine) = (Read("config.txt"), Read("cmdline.txt"));
        if (!Directory.Exists(Path.Combine(folder, "overlays")))
        {
            throw NotACard("it has no overlays folder");
        }

        if (!BootSettings.Words(commandLine).Exists(word => word.StartsWith("root=", StringComparison.Ordinal)))
        {
            throw NotACard("its cmdline.txt names no root");
        }
    }

    public bool HasProgram => File.Exists(Path.Combine(folder, ProgramFile));

    /// <summary>Whether a file starts as a little-endian, 64-bit ELF program for AArch64 does.</summary>
    public static bool IsArm64Program(ReadOnlySpan<byte> file) =>
        file.Length > 20 && file.StartsWith("\u007fELF\u0002\u0001"u8) && file[18..20] is [183, 0];

    /// <returns>The names of the files written. Nothing is written before everything has been checked.</returns>
    public List<string> Write(string nodeToml, WifiProfile wifi, string? country, byte[]? program)
    {
        var (newConfig, newCommandLine) = (BootSettings.Config(config), BootSettings.CommandLine(commandLine, country));
        var written = new List<string>();
        Keep("groundhum/config.txt.original", config);
        Keep("groundhum/cmdline.txt.original", commandLine);
        Put("groundhum/node.toml", Encoding.UTF8.GetBytes(nodeToml));
        Put("groundhum/wifi.nmconnection", Encoding.UTF8.GetBytes(wifi.ForNode()));
        Put("groundhum/groundhum-node.service", Embedded("groundhum-node.service"));
        Put("groundhum/first-boot.sh", Embedded("first-boot.sh"));
        if (country is not null)
        {
            Put("groundhum/country", Encoding.ASCII.GetBytes(country));
        }

        if (program is not null)
        {
            Put(ProgramFile, program);
        }

        if (BootSettings.HasImagerStep(commandLine))
        {
            Put("groundhum/run-imager-step", []);
        }

        // The hook goes last, so that a card pulled out early never calls a script that is not there.
        Put("config.txt", Encoding.Latin1.GetBytes(newConfig));
        Put("cmdline.txt", Encoding.Latin1.GetBytes(newCommandLine));
        return written;

        void Put(string name, byte[] content)
        {
            Disk.Real.Replace(Path.Combine(folder, name), content);
            written.Add(name);
        }

        void Keep(string name, string content)
        {
            if (!File.Exists(Path.Combine(folder, name)))
            {
                Put(name, Encoding.Latin1.GetBytes(content));
            }
        }
    }

    private static byte[] Embedded(string name)
    {
        using var reader = new StreamReader(typeof(BootCard).Assembly.GetManifestResourceStream(name)!);
        return Encoding.UTF8.GetBytes(reader.ReadToEnd());
    }

    // Latin-1 gives every byte back as it was, whatever the file's encoding.
    private string Read(string name) =>
        !File.Exists(Path.Combine(folder, name)) ? throw NotACard($"it has no {name}")
        : Encoding.Latin1.GetString(File.ReadAllBytes(Path.Combine(folder, name))) is var text && !text.Contains('\0')
            ? text
            : throw NotACard($"its {name} is not plain text");

    private BadInputException NotACard(string cause) =>
        new($"{folder} is not the boot partition of a Raspberry Pi OS card: {cause}");
}
