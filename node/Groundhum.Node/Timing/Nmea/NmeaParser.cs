namespace Groundhum.Node.Timing.Nmea;

/// <summary>Reads the sentences that carry time or fix from the text between the dollar sign and the star.</summary>
internal static class NmeaParser
{
    // RMC's mode is the furthest field that is read.
    private const int MostFields = 13;

    // Autonomous, differential, precise, and fixed or float RTK. The rest are none, estimated, manual and simulated.
    private static ReadOnlySpan<byte> SatelliteModes => "ADPRF"u8;

    public static bool TryParse(ReadOnlySpan<byte> body, out NmeaSentence sentence)
    {
        sentence = default;
        if (KindOf(body) is not { } kind)
        {
            return false;
        }

        var fields = new NmeaFields(body, stackalloc int[MostFields]);
        sentence = kind switch
        {
            SentenceKind.Rmc => new(kind)
            {
                MillisecondOfDay = fields.MillisecondOfDay(1),

                // The mode came with NMEA 2.3.
                HasFix = fields[2] is [(byte)'A'] && (fields[12].IsEmpty || fields[12].ContainsAny(SatelliteModes)),
                Position = fields.Position(3),
                Date = fields.ShortDate(9),
            },
            SentenceKind.Zda => new(kind) { MillisecondOfDay = fields.MillisecondOfDay(1), Date = fields.LongDate(2) },
            SentenceKind.Gga or SentenceKind.Gns => new(kind)
            {
                MillisecondOfDay = fields.MillisecondOfDay(1),
                Position = fields.Position(2),

                // GGA's qualities 6 to 8 are estimated, manual and simulated. GNS has a mode for each constellation.
                HasFix = kind == SentenceKind.Gga
                    ? fields.Whole(6) is >= 1 and <= 5
                    : fields[6].ContainsAny(SatelliteModes),
                Satellites = fields.Whole(7),
                ElevationM = fields.Number(9),
            },

            // The count has a D after it while it is the firmware's default, as in 15D.
            _ => new(kind) { KnowsLeapCount = fields.Whole(6) is not null },
        };
        return true;
    }

    private static SentenceKind? KindOf(ReadOnlySpan<byte> body)
    {
        if (body.StartsWith("PUBX,04,"u8))
        {
            return SentenceKind.UbloxTime;
        }

        if (body.Length < 6 || body[5] != ','
            || ((char)body[0], (char)body[1]) is not (('G', 'P' or 'N' or 'B' or 'L' or 'A') or ('B', 'D')))
        {
            return null;
        }

        return ((char)body[2], (char)body[3], (char)body[4]) switch
        {
            ('R', 'M', 'C') => SentenceKind.Rmc,
            ('Z', 'D', 'A') => SentenceKind.Zda,
            ('G', 'G', 'A') => SentenceKind.Gga,
            ('G', 'N', 'S') => SentenceKind.Gns,
            _ => null,
        };
    }
}
