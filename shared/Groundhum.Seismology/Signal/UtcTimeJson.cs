using System.Text.Json;
using System.Text.Json.Serialization;

namespace Groundhum.Seismology.Signal;

/// <summary>A time in JSON: ISO 8601 text.</summary>
public sealed class UtcTimeJson : JsonConverter<UtcTime>
{
    public override UtcTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        UtcTime.Parse(reader.GetString() ?? "");

    public override void Write(Utf8JsonWriter writer, UtcTime value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
