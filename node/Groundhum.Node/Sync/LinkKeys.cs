using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>The node's secret and its gateway's pin, in files that do not depend on the database.</summary>
internal sealed class LinkKeys(NodeSettings settings, JoinCode? code)
{
    private const string SecretFile = "secret";
    private const string PinFile = "gateway-pin";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly string folder = Path.Combine(settings.DataFolder, "link");
    private readonly Lock gate = new();
    private byte[]? secret;
    private string? pin;

    /// <summary>Null until the node has a code or has met a gateway.</summary>
    public string? Pin
    {
        get
        {
            lock (gate)
            {
                if (pin is null)
                {
                    var kept = Read(PinFile, JoinCode.PinBytes);
                    pin = code is null || code.Pin == kept ? kept : Write(PinFile, code.Pin);
                }

                return pin;
            }
        }
    }

    /// <summary>
    /// The key for one gateway and this station name. A false gateway thus learns nothing that the true one takes,
    /// and copies of a card that are given different names have different keys.
    /// </summary>
    /// <param name="gatewayPin">Null for plain HTTP within this machine.</param>
    public byte[] KeyFor(string? gatewayPin)
    {
        lock (gate)
        {
            secret ??= Convert.FromHexString(
                Read(SecretFile, TrustApi.KeyBytes)
                ?? Write(SecretFile, RandomNumberGenerator.GetHexString(2 * TrustApi.KeyBytes, lowercase: true)));
            return HMACSHA256.HashData(secret, Encoding.UTF8.GetBytes($"{gatewayPin}/{settings.Station}"));
        }
    }

    /// <exception cref="LinkRefusedException">It is not the pinned one; false could not say so.</exception>
    public bool Accepts(X509Certificate? certificate)
    {
        if (certificate is null)
        {
            return false;
        }

        var found = JoinCode.PinOf(certificate.GetRawCertData());
        lock (gate)
        {
            pin = Pin ?? Write(PinFile, found);
            return pin == found ? true : throw LinkRefusedException.WrongPin(found, pin, code is not null);
        }
    }

    // A file that is damaged counts as missing. The gateway then holds the new key back until it is approved.
    private string? Read(string name, int bytes) =>
        Path.Combine(folder, name) is var path
        && File.Exists(path)
        && File.ReadAllText(path).Trim() is var text
        && text.Length == 2 * bytes
        && text.All(char.IsAsciiHexDigitLower)
            ? text
            : null;

    private string Write(string name, string text)
    {
        var path = Path.Combine(folder, name);
        if (!OperatingSystem.IsWindows())
        {
            // An empty file first: the disk then makes the folder's name durable, and no secret is ever open to all.
            settings.Disk.OpenToAppend(path).Dispose();
            File.SetUnixFileMode(folder, OwnerOnly | UnixFileMode.UserExecute);
        }

        settings.Disk.Replace(path, Encoding.ASCII.GetBytes(text + "\n"));
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, OwnerOnly);
        }

        return text;
    }
}
