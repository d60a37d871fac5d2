using Groundhum.Node.Timing.Nmea;
using Groundhum.Seismology.Arrays;

namespace Groundhum.Node.Timing;

/// <summary>The running mean of a standing receiver's fixes.</summary>
internal sealed class MeanPosition
{
    private long positions;
    private long elevations;

    public GeoPoint? Point { get; private set; }

    public double? ElevationM { get; private set; }

    public void Add(in NmeaSentence sentence)
    {
        if (sentence.Position is { } point)
        {
            var mean = Point ?? point;
            positions++;

            // The short way round, for a site on the 180th meridian.
            var east = mean.LongitudeDeg + Math.IEEERemainder(point.LongitudeDeg - mean.LongitudeDeg, 360) / positions;
            var north = mean.LatitudeDeg + (point.LatitudeDeg - mean.LatitudeDeg) / positions;
            Point = new GeoPoint(north, Math.IEEERemainder(east, 360));
        }

        if (sentence.ElevationM is { } elevation)
        {
            var mean = ElevationM ?? elevation;
            ElevationM = mean + (elevation - mean) / ++elevations;
        }
    }
}
