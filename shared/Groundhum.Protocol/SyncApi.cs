using System.Security.Cryptography;

namespace Groundhum.Protocol;

/// <summary>Version 1 of what a node says to its gateway. The node always asks; the gateway only answers.</summary>
public static class SyncApi
{
    public const string Root = "/sync/v1/nodes";
    public const int MostChunkBytes = 1 << 20;
    public const int MostHealthBytes = 1 << 14;
    public const int MostMessageBytes = 1 << 20;

    /// <summary>POST a <see cref="NodeHealth"/>; the answer is a <see cref="HealthReply"/>.</summary>
    public static string Health(string station) => $"{Root}/{station}/health";

    /// <summary>PUT one of the <see cref="Documents"/>, named as kind/key.</summary>
    public static string Document(string station, string name) => $"{Root}/{station}/documents/{name}";

    /// <summary>PUT a file of the node's sensor log, as it is.</summary>
    public static string Sensors(string station) => $"{Root}/{station}/sensors";

    /// <summary>PUT whole records of an archive file; the answer is a <see cref="ChunkReply"/>.</summary>
    public static string Chunk(string station, ChunkPlace place, string sha256) =>
        $"{Root}/{station}/files/{place.File}?offset={place.Offset}&origin={place.Origin}&sha256={sha256}";

    public static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <summary>What tells two files of one name apart: the start of the hash of the first record.</summary>
    public static string Origin(ReadOnlySpan<byte> firstRecord) => Hash(firstRecord)[..16];
}

/// <param name="File">The SDS name, NET.STA.LOC.CHA.D.YEAR.DAY.</param>
/// <param name="Origin">See <see cref="SyncApi.Origin"/>.</param>
public sealed record ChunkPlace(string File, string Origin, long Offset);

/// <param name="Length">
/// How much of the file, from its start, the gateway has on its disk and knows to be the node's. The node goes on
/// from here, which is 0 if the gateway lacks what precedes it.
/// </param>
public sealed record ChunkReply(long Length);

/// <summary>The body of every refusal.</summary>
public sealed record Refusal(string Error);
