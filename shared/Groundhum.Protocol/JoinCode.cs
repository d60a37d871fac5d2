using System.Security.Cryptography;

namespace Groundhum.Protocol;

/// <summary>What lets a node know its gateway, and the gateway take the node without asking anyone.</summary>
/// <param name="Pin">See <see cref="PinOf"/>.</param>
/// <param name="Secret"><see cref="SecretBytes"/> in hexadecimal.</param>
public sealed record JoinCode(string Pin, string Secret)
{
    public const int PinBytes = 10;
    public const int SecretBytes = 8;

    // A slip of the finger is then found when the settings are read, and not taken for a wrong gateway in the field.
    private const int CheckBytes = 2;
    private const int Bytes = PinBytes + SecretBytes + CheckBytes;

    /// <summary>The code as people see it.</summary>
    public string Text
    {
        get
        {
            var body = Convert.FromHexString(Pin + Secret);
            return Base32.Write([.. body, .. SHA256.HashData(body)], Bytes * 8 / 5);
        }
    }

    /// <summary>The first 80 bits of a certificate's SHA-256, in hexadecimal.</summary>
    public static string PinOf(ReadOnlySpan<byte> certificate) => SyncApi.Hash(certificate)[..(2 * PinBytes)];

    /// <returns>Null if the text is no code, or is mistyped.</returns>
    public static JoinCode? Parse(string text) =>
        Base32.Read(text, Bytes) is { } bytes
        && SHA256.HashData(bytes.AsSpan(..^CheckBytes)).AsSpan().StartsWith(bytes.AsSpan(^CheckBytes))
            ? new JoinCode(
                Convert.ToHexStringLower(bytes, 0, PinBytes),
                Convert.ToHexStringLower(bytes, PinBytes, SecretBytes))
            : null;
}
