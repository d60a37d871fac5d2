namespace Groundhum.Seismology.Arrays;

/// <summary>
/// Finds bands that hold a louder band's waves more than their own, as past a recorder's filter or beside a machine's
/// line. They are coherent, but at the other band's wavenumber.
/// </summary>
internal static class Leakage
{
    // With a neighbour this many times stronger, a band's power lies at its edge and not at its centre.
    private const double SteepestStep = 6;
    private const double LargestShare = 0.02;

    public static bool Spoils(BandData[] bands, int at)
    {
        var leaked = 0.0;
        foreach (var (other, band) in bands.Index().Where(band => band.Index != at))
        {
            if (Math.Abs(other - at) == 1 && band.Power > SteepestStep * bands[at].Power)
            {
                return true;
            }

            // A Hann window passes 1 / (π·d³) of the amplitude d bins away, and nearer than three is its main lobe.
            var width = band.Periods * Math.Log(2) / SpacBands.PerOctave;
            var bins = Math.Max(3, Math.Abs(band.Periods - bands[at].Periods) - 2 * width);
            leaked += band.Power * width / (2 * Math.Pow(Math.PI * bins * bins * bins, 2));
        }

        return leaked > LargestShare * bands[at].Power;
    }
}
