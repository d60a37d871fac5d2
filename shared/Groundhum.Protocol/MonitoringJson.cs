using System.Text.Json.Serialization;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <summary>The hourly and daily documents, in the spelling of <see cref="WireJson"/>.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    Converters = [typeof(UtcTimeJson), typeof(WireJson.NumberConverter), typeof(WireJson.NameConverter<WarningCode>)])]
[JsonSerializable(typeof(HourReport))]
[JsonSerializable(typeof(HourBands))]
[JsonSerializable(typeof(DailyReport))]
public sealed partial class MonitoringJson : JsonSerializerContext;
