namespace Groundhum.Simulator.Faults;

/// <summary>
/// A radio link that loses requests and replies, repeats requests, and delivers some again much later.
/// </summary>
/// <param name="gateway">Where the gateway is now; null while it is out of reach.</param>
/// <param name="lossShare">Of each of those four faults.</param>
public sealed class BadLink(HttpMessageHandler inner, Func<Uri?> gateway, Func<double> lossShare, Random random)
    : DelegatingHandler(inner)
{
    private (HttpRequestMessage Request, byte[] Body)? delayed;

    /// <summary>Told of each request whose answer gets back to the node, with its body.</summary>
    public Action<Uri, byte[], HttpResponseMessage>? Answered { get; init; }

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken)
    {
        var body = request.Content is null ? [] : await request.Content.ReadAsByteArrayAsync(cancellationToken);
        var fate = (int)Math.Min(4, random.NextDouble() / lossShare());
        if (gateway() is not { } address || fate == 0)
        {
            throw new HttpRequestException("the link is down");
        }

        if (delayed is { } late && random.Next(8) == 0)
        {
            delayed = null;
            (await DeliverAsync(late.Request, late.Body)).Dispose();
        }

        delayed = fate == 1 ? (request, body) : delayed;
        if (fate is 2 or 3)
        {
            (await DeliverAsync(request, body)).Dispose();
        }

        var answer = fate is 1 or 2
            ? throw new HttpRequestException("the link is down")
            : await DeliverAsync(request, body);
        Answered?.Invoke(request.RequestUri!, body, answer);
        return answer;

        async Task<HttpResponseMessage> DeliverAsync(HttpRequestMessage original, byte[] content)
        {
            using var copy = new HttpRequestMessage(
                original.Method,
                new Uri(address, original.RequestUri!.PathAndQuery));
            copy.Content = new ByteArrayContent(content)
            {
                Headers = { ContentType = original.Content?.Headers.ContentType },
            };
            original.Headers.ToList().ForEach(header => copy.Headers.TryAddWithoutValidation(header.Key, header.Value));
            var response = await base.SendAsync(copy, cancellationToken);
            await response.Content.LoadIntoBufferAsync(cancellationToken);
            return response;
        }
    }
}
