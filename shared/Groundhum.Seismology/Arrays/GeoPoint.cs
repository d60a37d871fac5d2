namespace Groundhum.Seismology.Arrays;

/// <summary>A place on the WGS 84 ellipsoid.</summary>
public readonly record struct GeoPoint(double LatitudeDeg, double LongitudeDeg)
{
    private const double EquatorialRadiusM = 6_378_137;
    private const double Flattening = 1 / 298.257223563;

    /// <summary>Metres east and north in the plane that touches the ellipsoid at an origin.</summary>
    public (double EastM, double NorthM) OffsetFrom(GeoPoint origin)
    {
        var (fromAxis, aboveEquator) = InMeridian();
        var (originFromAxis, originAboveEquator) = origin.InMeridian();
        var (sinTurn, cosTurn) = Math.SinCos(double.DegreesToRadians(LongitudeDeg - origin.LongitudeDeg));
        var (sinLatitude, cosLatitude) = Math.SinCos(double.DegreesToRadians(origin.LatitudeDeg));
        return (
            fromAxis * sinTurn,
            (aboveEquator - originAboveEquator) * cosLatitude - (fromAxis * cosTurn - originFromAxis) * sinLatitude);
    }

    private (double FromAxisM, double AboveEquatorM) InMeridian()
    {
        const double EccentricitySquared = Flattening * (2 - Flattening);
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(LatitudeDeg));
        var normal = EquatorialRadiusM / Math.Sqrt(1 - EccentricitySquared * sine * sine);
        return (normal * cosine, normal * (1 - EccentricitySquared) * sine);
    }
}
