using Groundhum.Formats.Sds;
using Groundhum.Node.Scheduling;
using Groundhum.Node.Store;
using Groundhum.Node.Tests.Recording;
using Groundhum.Protocol;
using Groundhum.Seismology.Signal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Groundhum.Node.Tests.Scheduling;

public class RestTests
{
    [Fact]
    public void An_emulated_node_wakes_from_a_rest_with_its_first_scheduled_sample_in_time()
    {
        using var night = new Night();
        Directory.CreateDirectory(night.Folder);
        using (var store = new NodeStore(night.Folder, Disk.Real, TimeProvider.System, Assert.Fail))
        {
            var settings = new NodeSettings("A", night.Folder, null);
            var events = new EventLog(settings, Disk.Real, () => default, NullLogger.Instance);
            new ScheduleKeeper(store, events, () => Signals.Start.AddSeconds(-3600))
                .Obey(new Orders(new Schedule("hourly", Minutes: 1, AtMinute: 3), "a"));
        }

        night.Record(330);

        var minute = new UtcSpan(Signals.Start.AddSeconds(180), Signals.Start.AddSeconds(240));
        Assert.Equal([minute, minute, minute], night.Channels.Select(channel => channel.Segments.Single().Span));
        Assert.All(night.Measure(), record => Assert.Equal(0, record.ErrorSeconds, 1e-4));
    }
}
