using System.Security.Cryptography;
using Groundhum.Protocol;
using Groundhum.Seismology;

namespace Groundhum.Gateway.Trust;

/// <summary>Passwords as they are kept: PBKDF2 with HMAC-SHA-256, written as scheme:rounds:salt:hash.</summary>
internal static class Passwords
{
    private const string Scheme = "pbkdf2-sha256";
    private const int Rounds = 600_000;
    private const int Shortest = 8;
    private const int Longest = 200;

    public static string MakeUp() => Base32.Write(RandomNumberGenerator.GetBytes(10), 16).ToLowerInvariant();

    public static string Hash(string password)
    {
        if (password.Length is < Shortest or > Longest)
        {
            throw new BadInputException($"a password takes {Shortest} to {Longest} characters");
        }

        var salt = RandomNumberGenerator.GetBytes(16);
        return $"{Scheme}:{Rounds}:{Convert.ToHexString(salt)}:{Convert.ToHexString(Derive(password, salt, Rounds))}";
    }

    public static bool Matches(string password, string kept) =>
        kept.Split(':') is [Scheme, var count, var salt, var hash]
        && int.TryParse(count, out var rounds)
        && CryptographicOperations.FixedTimeEquals(
            Derive(password, Convert.FromHexString(salt), rounds), Convert.FromHexString(hash));

    private static byte[] Derive(string password, byte[] salt, int rounds) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, rounds, HashAlgorithmName.SHA256, 32);
}
