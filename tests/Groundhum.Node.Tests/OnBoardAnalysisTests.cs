using System.Text.Json;
using Groundhum.Formats;
using Groundhum.Formats.Sds;
using Groundhum.Node.Analysis;
using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Protocol;
using Groundhum.Seismology.Monitoring;
using Groundhum.Seismology.Signal;
using Groundhum.Seismology.Station;
using Groundhum.Simulator.Ground;

namespace Groundhum.Node.Tests;

public sealed class OnBoardAnalysisTests : IDisposable
{
    private const double RateHz = 2;
    private static readonly UtcTime Midnight = UtcTime.Parse("2026-03-01");
    private static readonly TimeSpan Japan = TimeSpan.FromHours(9);

    private readonly Scratch scratch = new();
    private NodeStore store;
    private SdsWriter writer;
    private OnBoardAnalysis analysis;
    private long samples;
    private UtcTime? last;

    public OnBoardAnalysisTests() => (store, writer, analysis) = Open();

    private string Archive => scratch["archive"];

    private List<HourReport> Hours => store.Published(Documents.Hours, MonitoringJson.Default.HourReport);

    private DailyReport Daily => store.Published(Documents.Daily, MonitoringJson.Default.DailyReport)[^1];

    public void Dispose()
    {
        writer.Dispose();
        store.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void The_week_on_board_equals_that_of_the_archive_across_a_stop_and_a_power_cut()
    {
        Record(0, 20.5);
        Update(isFinal: true);
        store.Write();
        Restart();
        Record(20.5, 40);
        store.Write();
        Record(40, 50.25);
        Restart();
        Record(50.25, 8 * 24 + 0.25);

        var week = new UtcSpan(Midnight.AddSeconds(86_400), Midnight.AddSeconds(8 * 86_400));
        var channel = Recordings.Open(Archive).Channels(week).Single();
        var levels = new BandMeter(channel.Id, Band.For(RateHz)).Measure(channel).ToList();
        var expected = DailyReport.From(Band.For(RateHz).Select(band => ($"{channel.Id}", band)), levels, Japan);
        Assert.Equal(Enumerable.Repeat(7200L, 8 * 24), Hours.Select(hour => hour.Samples));
        Assert.Equal(Json(expected), Json(Daily));
        Assert.All(Daily.Bands, band => Assert.Equal(13, band.PeakHourLocal!.Value, 0.5));
        Assert.All(Daily.Bands, band => Assert.Equal(0.5, band.Strength!.Value, 0.05));
    }

    [Fact]
    public void An_hour_is_published_when_the_next_begins_or_recording_rests()
    {
        Record(0, 1);
        Assert.Empty(Hours);

        Record(1, 1.25);
        Assert.Single(Hours);

        Enumerable.Range(0, 150).ToList().ForEach(_ => Update());
        Assert.Equal([7200, 1800], Hours.Select(hour => hour.Samples));
    }

    [Fact]
    public void A_start_looks_back_two_days_and_no_farther()
    {
        Record(0, 96);
        Restart();

        Update(isFinal: true);

        Assert.Equal(48, Hours.Count);
        Assert.Equal(Midnight.AddSeconds(2 * 86_400), Hours[0].StartUtc);
    }

    [Fact]
    public void Deleting_earlier_days_loses_no_hour_and_a_summary_spans_a_day_at_most()
    {
        Record(6, 25);
        File.Delete(new SdsFile(Signals.Id(), Midnight.Date).PathIn(Archive));
        Record(25, 60.25);

        var summaries = store.Published(Documents.Summary, WireJson.Default.StationSummary);
        Assert.Equal(Enumerable.Repeat(7200L, 54), Hours.Select(hour => hour.Samples));
        Assert.Equal([6, 30, 54], summaries.Select(summary => summary.StartUtc.SecondsSince(Midnight) / 3600));
        Assert.Equal(54, Daily.Bands[0].Hours);
    }

    [Fact]
    public void An_hour_of_three_components_is_a_small_document_with_the_resonance()
    {
        foreach (var trace in Signals.Play(Site.BuiltIn, Layouts.Ring(20, 3), 12, 1).Where(t => t.Id.Station == "N01"))
        {
            writer.Write(trace.Id, trace.Start, trace.SampleRateHz, Signals.Counts(trace.Samples));
        }

        Update(isFinal: true);

        var hour = Hours.Single();
        var bytes = store.TextOf($"{Documents.Hours}/{Documents.KeyOf(hour.StartUtc)}")!.Length;
        var sensor = Sensor.Group(Recordings.Open(Archive).Channels(UtcSpan.Always)).Single();
        TestContext.Current.TestOutputHelper!.WriteLine($"{bytes} bytes");
        Assert.Equal(Site.BuiltInResonanceHz, hour.Hv!.F0Hz!.Value, 0.1);
        Assert.Equal(HvAnalysis.Compute(sensor, new HvSettings()).Peak!.FrequencyHz, hour.Hv.F0Hz);
        Assert.Equal((3, 12), (hour.Spectra.Count, hour.Bands.Count));
        Assert.InRange(bytes, 1000, 16_000);
    }

    private static string Json(DailyReport report) =>
        JsonSerializer.Serialize(report, MonitoringJson.Default.DailyReport);

    private (NodeStore, SdsWriter, OnBoardAnalysis) Open()
    {
        var opened = new NodeStore(scratch.Root, Disk.Real, TimeProvider.System, Assert.Fail);
        return (opened, new SdsWriter(Archive), new OnBoardAnalysis(Archive, opened, _ => Japan));
    }

    // What the store has not written is lost, as in a power cut.
    private void Restart()
    {
        writer.Dispose();
        store.Dispose();
        (store, writer, analysis) = Open();
        (samples, last) = (0, null);
        Update();
    }

    private void Record(double fromHour, double untilHour)
    {
        for (var hour = fromHour; hour < untilHour; hour += 0.25)
        {
            var level = 1000 * (1 + 0.5 * Math.Cos(Math.Tau * (hour + 0.125 + 9 - 13) / 24));
            var counts = Signals.Counts(Signals.WhiteNoise((int)(900 * RateHz), level, (int)(4 * hour)));
            writer.Write(Signals.Id(), Midnight.AddSeconds(3600 * hour), RateHz, counts);
            (samples, last) = (samples + counts.Length, Midnight.AddSeconds(3600 * hour + 900 - 1 / RateHz));
            Update();
        }
    }

    private void Update(bool isFinal = false)
    {
        writer.Commit();
        analysis.Update(new Committed(samples, last, writer.Durable.ToDictionary(), [.. writer.Open], []), isFinal);
    }
}
