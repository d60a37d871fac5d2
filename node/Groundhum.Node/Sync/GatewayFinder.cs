namespace Groundhum.Node.Sync;

/// <summary>Sends requests for <see cref="Unknown"/> to a gateway that it finds by mDNS, and others on as they are.</summary>
public sealed class GatewayFinder(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    /// <summary>The address of a gateway that is yet to be found.</summary>
    public static Uri Unknown { get; } = new("https://gateway.invalid/");
}
