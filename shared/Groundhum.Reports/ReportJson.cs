using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;
using Groundhum.Protocol;

namespace Groundhum.Reports;

/// <summary>The spelling of <see cref="WireJson"/>, for any type, where reflection is at hand.</summary>
public static class ReportJson
{
    public static JsonSerializerOptions Options { get; } = new(WireJson.Default.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };
}
