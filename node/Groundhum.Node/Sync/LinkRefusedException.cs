using System.Net;
using Groundhum.Protocol;

namespace Groundhum.Node.Sync;

/// <summary>The gateway answers, but one side does not trust the other. The message says what to do.</summary>
public sealed class LinkRefusedException : HttpRequestException
{
    private LinkRefusedException(Standing? standing, string message)
        : base(message, null, HttpStatusCode.Forbidden) => Standing = standing;

    /// <summary>Null if it is the node that refuses, because the pin is wrong.</summary>
    public Standing? Standing { get; }

    internal static LinkRefusedException WrongPin(string found, string pinned, bool hasCode) =>
        new(
            null,
            $"wrong pin: its certificate is {found}, but {(hasCode ? "the join code names" : "this node pinned")} "
            + $"{pinned}. Nothing is sent. If the gateway was replaced, set join in node.toml to its code "
            + "(groundhum join-code) and restart the node");

    // The fingerprint is worked out here: one taken from the answer would match whoever stood in between.
    internal static LinkRefusedException For(Standing standing, string station, string fingerprint, bool hasCode) =>
        new(standing, standing switch
        {
            Protocol.Standing.Waiting =>
                $"waiting for approval: approve {station} with key {fingerprint} on the gateway's page"
                + (hasCode ? "; the join code is no longer the gateway's" : ""),
            Protocol.Standing.NameTaken =>
                $"waiting for approval: the gateway knows {station} by another key. Rename this node, or let key "
                + $"{fingerprint} replace the other on the gateway's page",
            Protocol.Standing.Replaced =>
                $"another node has replaced this one (key {fingerprint}) as {station}. Rename this node, or approve "
                + "it again on the gateway's page",
            Protocol.Standing.Cloned =>
                $"two running nodes are {station} with the same key {fingerprint}, as from a copied card. Rename "
                + "one, then approve the key again on the gateway's page",
            _ => $"key {fingerprint} of {station} is revoked; it can be approved again on the gateway's page",
        });
}
