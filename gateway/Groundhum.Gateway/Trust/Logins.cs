using System.Security.Cryptography;
using System.Text;
using Groundhum.Protocol;
using Microsoft.AspNetCore.Http;

namespace Groundhum.Gateway.Trust;

/// <summary>Checks the password, and remembers who gave it until the gateway stops or the password changes.</summary>
internal sealed class Logins(GatewayIdentity identity, TrustSettings settings, TimeProvider time)
{
    private const int MostLogins = 100;
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);

    private readonly Throttle byAddress = new(settings.WrongPasswordsPerAddress, time, "wrong passwords");
    private readonly Throttle overall = new(settings.WrongPasswords, time, "wrong passwords");
    private readonly Dictionary<string, (string PasswordHash, long At)> logins = [];
    private readonly byte[] salt = RandomNumberGenerator.GetBytes(32);
    private readonly Lock gate = new();
    private (string PasswordHash, byte[] Quick)? proven;

    /// <returns>The kept hash that the password fits.</returns>
    /// <exception cref="BadHttpRequestException">401 or 429.</exception>
    public string Check(string password, string address)
    {
        var hash = identity.PasswordHash
            ?? throw new BadHttpRequestException("no password is set; run groundhum password on the gateway", 401);

        // A script sends the password with each call, and must not pay for the slow hash each time.
        var quick = HMACSHA256.HashData(salt, Encoding.UTF8.GetBytes(password));
        lock (gate)
        {
            byAddress.Take(address);
            overall.Take("");
            if (proven is { } known && known.PasswordHash == hash)
            {
                return Settle(CryptographicOperations.FixedTimeEquals(quick, known.Quick));
            }
        }

        return Settle(Passwords.Matches(password, hash));

        string Settle(bool isRight)
        {
            if (!isRight)
            {
                throw new BadHttpRequestException("the password is wrong", 401);
            }

            lock (gate)
            {
                proven = (hash, quick);
                byAddress.GiveBack(address);
                overall.GiveBack("");
                return hash;
            }
        }
    }

    /// <returns>The token of a new login.</returns>
    public string Begin(string password, string address)
    {
        var hash = Check(password, address);
        var token = RandomNumberGenerator.GetHexString(64, lowercase: true);
        lock (gate)
        {
            if (logins.Count >= MostLogins)
            {
                logins.Remove(logins.MinBy(login => login.Value.At).Key);
            }

            logins[Digest(token)] = (hash, time.GetTimestamp());
            return token;
        }
    }

    public bool Knows(string token)
    {
        lock (gate)
        {
            return logins.TryGetValue(Digest(token), out var login)
                && time.GetElapsedTime(login.At) < Lifetime
                && login.PasswordHash == identity.PasswordHash;
        }
    }

    public void End(string token)
    {
        lock (gate)
        {
            logins.Remove(Digest(token));
        }
    }

    // The time that a look-up takes then says nothing about a token.
    private static string Digest(string token) => SyncApi.Hash(Encoding.UTF8.GetBytes(token));
}
