using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Groundhum.Seismology;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace Groundhum.Gateway.Trust;

/// <summary>Where a gateway listens: with TLS always, and with plain HTTP on the port before it if asked.</summary>
internal sealed record Listeners(IPEndPoint? Plain, IPEndPoint Tls)
{
    // Each of the most nodes that a fleet holds may have one that is dying and one that is new.
    private const int MostConnections = 2500;

    public bool IsLoopback => IPAddress.IsLoopback(Tls.Address);

    /// <exception cref="BadInputException">The text is no address to listen on.</exception>
    public static Listeners Parse(string listen)
    {
        var text = listen.Replace("://*", "://0.0.0.0").Replace("://localhost", "://127.0.0.1");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", PathAndQuery: "/" }
            || url is { Scheme: "http", Port: IPEndPoint.MaxPort }
            || !IPAddress.TryParse(url.Host, out var address))
        {
            throw new BadInputException(
                $"cannot listen on '{listen}': give an address such as {GatewayServer.UsualAddress} or "
                + "http://0.0.0.0:8420");
        }

        var given = new IPEndPoint(address, url.Port);
        return url.Scheme == "https"
            ? new Listeners(null, given)
            : new Listeners(given, new IPEndPoint(address, url.Port == 0 ? 0 : url.Port + 1));
    }

    public void Configure(KestrelServerOptions kestrel, GatewayIdentity identity)
    {
        kestrel.Limits.MaxConcurrentConnections = MostConnections;
        kestrel.Limits.MaxRequestBodySize = Protocol.SyncApi.MostMessageBytes;
        if (Plain is not null)
        {
            kestrel.Listen(Plain);
        }

        // Made at the first handshake, so a gateway that serves only plain HTTP never waits for a certificate.
        SslStreamCertificateContext? certificate = null;
        var handshake = new TlsHandshakeCallbackOptions
        {
            OnConnection = _ => ValueTask.FromResult(new SslServerAuthenticationOptions
            {
                ServerCertificateContext =
                    certificate ??= SslStreamCertificateContext.Create(identity.Certificate, null, offline: true),
            }),
            HandshakeTimeout = TimeSpan.FromSeconds(30),
        };
        kestrel.Listen(Tls, tls =>
        {
            tls.Protocols = HttpProtocols.Http1;
            tls.UseHttps(handshake);
        });
    }

    /// <summary>Within one machine nodes need no TLS, so there a taken next port must not stop the gateway.</summary>
    public Socket Bind(EndPoint place)
    {
        try
        {
            return SocketTransportOptions.CreateDefaultBoundListenSocket(place);
        }
        catch (SocketException) when (IsLoopback && Plain is { Port: > 0 } && place.Equals(Tls))
        {
            return SocketTransportOptions.CreateDefaultBoundListenSocket(new IPEndPoint(Tls.Address, 0));
        }
    }
}
