using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <summary>What a node has computed from one recording, which runs from a start to a stop, or for 24 h.</summary>
/// <param name="StartUtc">The first sample; it names the recording.</param>
/// <param name="Hv">Null, with <paramref name="NoHvBecause"/>, until there is a usable window.</param>
public sealed record StationSummary(
    UtcTime StartUtc, UtcTime EndUtc, HvReport? Hv, string? NoHvBecause, IReadOnlyList<SpectrumReport> Spectra);
