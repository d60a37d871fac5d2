using System.Text.Json.Serialization;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Scheduling;

/// <summary>A schedule and the time for which it holds. Terms overlap where the time of a change is in doubt.</summary>
/// <param name="FromUtc">Null if the node did not have the time when the schedule came.</param>
/// <param name="UntilUtc">Null for the latest, and for others until the node has the time.</param>
internal sealed record Term(Orders Orders, UtcTime? FromUtc = null, UtcTime? UntilUtc = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(UtcTimeJson)])]
[JsonSerializable(typeof(Term[]))]
internal sealed partial class TermJson : JsonSerializerContext;
