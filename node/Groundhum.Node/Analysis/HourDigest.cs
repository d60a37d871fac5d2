using Groundhum.Protocol;
using Groundhum.Seismology;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;

namespace Groundhum.Node.Analysis;

/// <summary>The document of one hour: band amplitudes of every sensor, and the curves of the main one.</summary>
internal static class HourDigest
{
    // With these, a document stays far below the 64 KiB that a gateway accepts.
    private const int MostSpectra = 6;
    private const int MostWarnings = 20;

    public static HourReport Of(UtcSpan hour, IReadOnlyList<Channel> channels)
    {
        var sensors = Sensor.Group(channels);
        var main = sensors.MaxBy(found => (found.Channels.Count, found.Channels[0].SampleRateHz))!;
        var (levels, warnings) = (new List<HourLevel>(), new List<DataWarning>());
        foreach (var channel in sensors.SelectMany(sensor => sensor.Channels))
        {
            var meter = new BandMeter(channel.Id, Band.For(channel.Segments.Max(segment => segment.SampleRateHz)));
            levels.AddRange(meter.Measure(channel));
            warnings.AddRange(channel.Warnings().Concat(meter.Warnings));
        }

        var (hv, noHvBecause) = Hv(main);
        return new HourReport(
            hour.Start,
            channels.Sum(channel => channel.SampleCount),
            levels,
            [.. main.Channels.Take(MostSpectra).Select(Spectrum).OfType<HourReport.Spectrum>()],
            hv is null ? null : HourReport.Ratio.From(hv),
            noHvBecause,
            [.. warnings.Concat(hv?.Warnings ?? []).Distinct().Take(MostWarnings)]);
    }

    private static (HvResult?, string?) Hv(Sensor sensor)
    {
        try
        {
            return (HvAnalysis.Compute(sensor, new HvSettings()), null);
        }
        catch (BadInputException error)
        {
            return (null, error.Message);
        }
    }

    private static HourReport.Spectrum? Spectrum(Channel channel)
    {
        try
        {
            var spectrum = SpectrumAnalysis.Compute(channel, new SpectrumSettings());
            return HourReport.Spectrum.From(SpectrumReport.From(spectrum));
        }
        catch (BadInputException)
        {
            // The channel is too short, or dead, which the warnings report.
            return null;
        }
    }
}
