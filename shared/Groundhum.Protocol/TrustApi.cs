using System.Security.Cryptography;

namespace Groundhum.Protocol;

/// <summary>The headers by which a node proves itself on each call of <see cref="SyncApi"/>.</summary>
public static class TrustApi
{
    public const int KeyBytes = 32;

    /// <summary>The node's key, in hexadecimal.</summary>
    public const string KeyHeader = "Groundhum-Key";

    /// <summary>The <see cref="JoinCode.Secret"/>, if the node has one.</summary>
    public const string JoinHeader = "Groundhum-Join";

    /// <summary>A random number that is new with each start of the node.</summary>
    public const string RunHeader = "Groundhum-Run";

    /// <summary>A number on each answer. The node's next call repeats it, to show that it lived to get it.</summary>
    public const string TicketHeader = "Groundhum-Ticket";

    /// <summary>On an answer: the name of a <see cref="Standing"/>.</summary>
    public const string StandingHeader = "Groundhum-Standing";

    /// <summary>GET asks to join and does nothing else; the answer is 204 once the node has joined.</summary>
    public static string Join(string station) => $"{SyncApi.Root}/{station}/join";

    /// <summary>The 60 bits of a key's hash that node and gateway both show.</summary>
    public static string Fingerprint(ReadOnlySpan<byte> key) => Base32.Write(SHA256.HashData(key), 12);
}

/// <summary>What a gateway makes of a node's key.</summary>
public enum Standing
{
    Joined,
    Waiting,

    /// <summary>It waits, and the gateway knows its station by another key.</summary>
    NameTaken,

    /// <summary>Another key was approved for its station.</summary>
    Replaced,
    Revoked,

    /// <summary>Two running nodes have used it. Both wait until it is approved again.</summary>
    Cloned,
}
