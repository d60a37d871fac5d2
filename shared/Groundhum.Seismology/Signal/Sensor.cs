namespace Groundhum.Seismology.Signal;

/// <summary>The channels of one instrument at one station.</summary>
/// <param name="Name">The station code, or the full NET.STA.LOC.CH? where that code has several sensors.</param>
public sealed record Sensor(string Name, IReadOnlyList<Channel> Channels)
{
    public static IReadOnlyList<Sensor> Group(IEnumerable<Channel> channels) =>
    [
        .. channels.GroupBy(channel => channel.Id.Station).SelectMany(station =>
        {
            var sensors = station.GroupBy(channel => channel.Id.Sensor).ToList();

            // Logs, clocks and voltages beside a seismometer are not sensors of ground motion.
            var moving = sensors.FindAll(sensor => sensor.Any(channel => channel.Id.Component != Component.Unknown));
            sensors = moving.Count > 0 ? moving : sensors;
            return sensors.Select(sensor => new Sensor(sensors.Count == 1 ? station.Key : sensor.Key, [.. sensor]));
        }),
    ];

    /// <exception cref="BadInputException">No channel, or more than one, has that direction.</exception>
    public Channel Require(Component component)
    {
        var found = Channels.Where(channel => channel.Id.Component == component).ToList();
        return found.Count == 1
            ? found[0]
            : throw new BadInputException(
                $"{Name} has {(found.Count == 0 ? "no" : "more than one")} {component.ToString().ToLowerInvariant()} "
                + $"channel; found {string.Join(", ", Channels.Select(channel => channel.Id))}");
    }
}
