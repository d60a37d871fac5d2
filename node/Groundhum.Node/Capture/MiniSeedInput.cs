using Groundhum.Formats.MiniSeed;
using Groundhum.Node.Recording;
using Groundhum.Seismology;
using Microsoft.Extensions.Logging;

namespace Groundhum.Node.Capture;

/// <summary>Timed samples from a digitizer or a simulator that writes miniSEED to a pipe or a file.</summary>
public static class MiniSeedInput
{
    /// <summary>Blocks while the stream does. Records of other stations are passed over.</summary>
    /// <exception cref="BadInputException">A record holds values that are not whole counts.</exception>
    public static IEnumerable<SampleBlock> Read(Stream stream, string station, ILogger log)
    {
        var reader = new MiniSeedReader(stream, damage => log.DamagedInput(damage.Offset, damage.Cause));
        var strangers = new HashSet<string>();
        while (reader.Read())
        {
            if (reader.Id.Station != station)
            {
                if (strangers.Add(reader.Id.Station))
                {
                    log.ForeignInput(reader.Id.Station, station);
                }

                continue;
            }

            var counts = new int[reader.Samples.Length];
            for (var i = 0; i < counts.Length; i++)
            {
                counts[i] = (int)reader.Samples[i];
                if (counts[i] != reader.Samples[i])
                {
                    throw new BadInputException(
                        $"input, byte {reader.Offset}: {reader.Id} holds {reader.Samples[i]}; a node records whole counts"
                    );
                }
            }

            yield return new SampleBlock(
                reader.Id.WithNetwork(),
                reader.Start,
                reader.SampleRateHz,
                counts,
                reader.Quality);
        }
    }
}
