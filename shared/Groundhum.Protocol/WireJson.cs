using System.Text.Json;
using System.Text.Json.Serialization;
using Groundhum.Seismology;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Protocol;

/// <summary>
/// How all of Groundhum's JSON is spelled: snake_case names, ISO 8601 times, and null for a number that cannot be
/// had. Unknown fields are ignored, so later versions may add some. Generated, because NativeAOT has no reflection.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    Converters =
    [
        typeof(UtcTimeJson),
        typeof(NumberConverter),
        typeof(NameConverter<WarningCode>),
        typeof(NameConverter<WindowFault>),
        typeof(NameConverter<Rejection>),
        typeof(NameConverter<HorizontalMean>),
        typeof(NameConverter<SpacMethod>),
    ])]
[JsonSerializable(typeof(NodeHealth))]
[JsonSerializable(typeof(HealthReply))]
[JsonSerializable(typeof(StationSummary))]
[JsonSerializable(typeof(NodeEvent))]
[JsonSerializable(typeof(Orders))]
[JsonSerializable(typeof(ChunkReply))]
[JsonSerializable(typeof(Refusal))]
public sealed partial class WireJson : JsonSerializerContext
{
    internal sealed class NameConverter<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, false)
        where T : struct, Enum;

    internal sealed class NumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
