using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Groundhum.Gateway.Store;
using Groundhum.Protocol;
using Groundhum.Seismology;

namespace Groundhum.Gateway.Fleet;

/// <summary>The events, hours and daily statistics that nodes publish, kept on the disk as they were sent.</summary>
internal sealed partial class NodeDocuments(GatewayStore store)
{
    public const int MostBytes = 1 << 16;
    public const int MostInAnswer = 1000;

    public static bool IsKind(string kind) => kind != Documents.Summary && Documents.Kinds.Contains(kind);

    /// <exception cref="BadInputException">The kind or the key is unknown, or the text is no JSON object.</exception>
    public void Accept(string station, string kind, string key, byte[] json)
    {
        if (!IsKind(kind) || !KeyPattern().IsMatch(key) || !IsObject(json))
        {
            throw new BadInputException(
                "a document is a JSON object of a known kind, under a key of up to 64 letters, digits, '.' and '-'");
        }

        store.Documents.Put(kind, $"{station} {key}", Encoding.UTF8.GetString(json));
    }

    /// <summary>In the order of their keys, which is that of time.</summary>
    public List<JsonElement> Read(string station, string kind, string from) =>
        store.Documents.Range(kind, $"{station} ", from, MostInAnswer).ConvertAll(row => JsonElement.Parse(row.Text));

    private static bool IsObject(byte[] json)
    {
        try
        {
            return JsonElement.Parse(json).ValueKind == JsonValueKind.Object;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9.-]{1,64}\z")]
    private static partial Regex KeyPattern();
}
