namespace Groundhum.Node.Recording;

/// <summary>Why conversions are missing before a stretch. It goes through the spool with that stretch.</summary>
[Flags]
internal enum GapCause : byte
{
    None = 0,

    /// <summary>The node had just started; its spool says why it had stopped.</summary>
    Start = 1,
    CaptureRestarted = 2,
    ChipRestarted = 4,
    DamagedFrames = 8,
    CardFull = 16,
    Missed = 32,
    TimeStepped = 64,
}

internal static class GapCauses
{
    public static string InWords(this GapCause causes, SpoolHeader spool) =>
        string.Join("; ", Enum.GetValues<GapCause>().Where(cause => (cause & causes) != 0).Select(cause => cause switch
        {
            GapCause.Start => spool.WhyStopped,
            GapCause.CaptureRestarted => "the capture process was started again",
            GapCause.ChipRestarted => $"the {spool.Plan.Chip} had to be started again",
            GapCause.DamagedFrames => $"the {spool.Plan.Chip}'s data arrived damaged",
            GapCause.CardFull => "the card was full",
            GapCause.Missed => "conversions were not read in time",
            _ => "the clock was set",
        }));
}
