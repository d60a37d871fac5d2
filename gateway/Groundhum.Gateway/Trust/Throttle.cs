using Microsoft.AspNetCore.Http;

namespace Groundhum.Gateway.Trust;

/// <summary>A token bucket for each caller, on the monotonic clock. Safe for several threads.</summary>
internal sealed class Throttle(Rate rate, TimeProvider time, string what)
{
    private const int MostCallers = 4096;

    private readonly Dictionary<string, (double Tokens, long At)> buckets = [];
    private readonly Lock gate = new();

    /// <exception cref="BadHttpRequestException">429: the caller has used up its share.</exception>
    public void Take(string caller)
    {
        lock (gate)
        {
            if (buckets.Count >= MostCallers && !buckets.ContainsKey(caller))
            {
                buckets.Remove(buckets.Keys.MaxBy(Tokens)!);
            }

            var tokens = Tokens(caller);
            buckets[caller] = tokens >= 1
                ? (tokens - 1, time.GetTimestamp())
                : throw new BadHttpRequestException(
                    $"too many {what}; try again in {Math.Ceiling((1 - tokens) / rate.PerSecond)} s", 429);
        }
    }

    public void GiveBack(string caller)
    {
        lock (gate)
        {
            if (buckets.TryGetValue(caller, out var bucket))
            {
                buckets[caller] = (bucket.Tokens + 1, bucket.At);
            }
        }
    }

    private double Tokens(string caller) =>
        buckets.TryGetValue(caller, out var bucket)
            ? Math.Min(rate.Burst, bucket.Tokens + (rate.PerSecond * time.GetElapsedTime(bucket.At).TotalSeconds))
            : rate.Burst;
}
