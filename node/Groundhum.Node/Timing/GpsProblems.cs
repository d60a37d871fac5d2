namespace Groundhum.Node.Timing;

/// <summary>What a technician is told while time does not settle, in the order in which to look.</summary>
internal static class GpsProblems
{
    public const string Silent =
        "Nothing comes from the receiver. Check its power, the wire from its TX to the board's RX, and the name of "
        + "the serial port.";

    public const string Garbled =
        "Bytes come from the receiver, but no NMEA sentences. Check the baud rate, and that NMEA output is on.";

    public const string NoRmc = "The receiver has not sent both a fix and a date. If this lasts, turn on RMC.";

    public const string NoFix =
        "The receiver has no fix. Check that its antenna is plugged in and sees the sky; a cold start takes minutes.";

    public const string NoPulses =
        "The receiver has a fix, but no pulses come. Check the PPS wire and the pin or device that is set for it.";

    public const string NoBeat =
        "Pulses come, but no steady beat yet. If this lasts a minute, check that the receiver pulses once a second, "
        + "and check the PPS wire and its ground for noise.";

    public const string Unnamed =
        "Pulses come, but the sentences do not name them yet. If this lasts a minute, check that PPS is taken on its "
        + "leading edge, and raise the baud rate or turn off sentences so that each second's fit within it.";

    public const string LeapCount =
        "The receiver may not know the leap-second count yet, which takes up to 13 min of unbroken fix. Samples are "
        + "kept and timed then. A u-blox receiver tells sooner if the board's TX is wired to its RX.";

    public const string Disputed =
        "The receiver's second differs from the one counted so far. If this lasts over 13 min, check its backup "
        + "battery and that the baud rate carries all its sentences, then restart the node.";
}
