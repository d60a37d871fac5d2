using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Groundhum.Formats.Sds;
using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Storage;

namespace Groundhum.Gateway.Trust;

/// <summary>
/// The certificate, the join code and the password of a data folder. They lie beside the nodes' keys, and are read
/// from their files at each use, so that a command can make or change them while the gateway runs.
/// </summary>
public sealed class GatewayIdentity
{
    private const string Collection = "trust";

    private readonly string dataFolder;
    private readonly KeptFiles kept;
    private readonly Lock gate = new();
    private X509Certificate2? certificate;

    internal GatewayIdentity(string dataFolder, Disk disk)
    {
        this.dataFolder = dataFolder;
        kept = new KeptFiles(Path.Combine(dataFolder, "gateway.kept"), disk);
    }

    internal X509Certificate2 Certificate => certificate ??= Load(ReadOrMake("certificate", MakeCertificate));

    internal JoinCode Code => new(JoinCode.PinOf(Certificate.RawData), ReadOrMake("join", MakeSecret));

    /// <summary>Null until a password is set.</summary>
    internal string? PasswordHash => Read("password");

    /// <summary>The join code of a data folder, which is made if the folder has none or does not exist.</summary>
    /// <param name="renew">Ends the old code. Nodes that have joined stay.</param>
    public static string JoinCodeOf(string dataFolder, bool renew = false)
    {
        var identity = new GatewayIdentity(dataFolder, Disk.Real);
        return (renew ? identity.RenewCode() : identity.Code).Text;
    }

    /// <summary>Sets the password of a data folder, which ends every login.</summary>
    /// <param name="password">Null makes one up.</param>
    /// <returns>The password.</returns>
    /// <exception cref="BadInputException">It is too short or too long.</exception>
    public static string SetPassword(string dataFolder, string? password) =>
        new GatewayIdentity(dataFolder, Disk.Real).SetPassword(password);

    internal string SetPassword(string? password)
    {
        password ??= Passwords.MakeUp();
        var hash = Passwords.Hash(password);
        Alone(() => Write("password", hash));
        return password;
    }

    internal JoinCode RenewCode()
    {
        Alone(() => Write("join", MakeSecret()));
        return Code;
    }

    private static string MakeSecret() => RandomNumberGenerator.GetHexString(2 * JoinCode.SecretBytes, true);

    // Its dates are fixed, because the clock may be anything when it is made.
    private static string MakeCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Groundhum gateway", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("groundhum.local");
        request.CertificateExtensions.Add(names.Build());
        using var made = request.CreateSelfSigned(
            DateTimeOffset.UnixEpoch, new DateTimeOffset(9999, 1, 1, 0, 0, 0, TimeSpan.Zero));
        return Convert.ToBase64String(made.Export(X509ContentType.Pkcs12));
    }

    private X509Certificate2 Load(string text)
    {
        try
        {
            return X509CertificateLoader.LoadPkcs12(Convert.FromBase64String(text), null);
        }
        catch (Exception error) when (error is FormatException or CryptographicException)
        {
            throw Damaged("certificate");
        }
    }

    private string? Read(string name)
    {
        try
        {
            return kept.Get(Collection, name) is { } text ? JsonSerializer.Deserialize<string>(text) : null;
        }
        catch (JsonException)
        {
            throw Damaged(name);
        }
    }

    // Making it anew unasked would turn every node away.
    private BadInputException Damaged(string name) =>
        new($"the {name} file in {Path.Combine(dataFolder, "gateway.kept")} is damaged; restore that folder from a "
            + $"copy, or delete {Collection}.{Convert.ToHexStringLower(System.Text.Encoding.UTF8.GetBytes(name))}"
            + ".json to have a new one made");

    private string Write(string name, string value)
    {
        kept.Put(Collection, name, JsonSerializer.Serialize(value));
        return value;
    }

    private string ReadOrMake(string name, Func<string> make) =>
        Read(name) ?? Alone(() => Read(name) ?? Write(name, make()));

    // Otherwise a command and the gateway could each make a certificate, and the printed code would fit neither.
    private string Alone(Func<string> change)
    {
        const int MostTries = 250;
        lock (gate)
        {
            Directory.CreateDirectory(dataFolder);
            var path = Path.Combine(dataFolder, ".trust-lock");
            for (var tries = 1; ; tries++)
            {
                FileStream held;
                try
                {
                    held = File.Open(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
                }
                catch (IOException) when (tries < MostTries)
                {
                    Thread.Sleep(20);
                    continue;
                }

                using (held)
                {
                    return change();
                }
            }
        }
    }
}
