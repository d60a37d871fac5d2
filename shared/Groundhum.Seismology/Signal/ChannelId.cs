namespace Groundhum.Seismology.Signal;

/// <summary>The SEED name of a channel, NET.STA.LOC.CHA.</summary>
public readonly record struct ChannelId(string Network, string Station, string Location, string Channel)
{
    /// <summary>The direction that the channel code names.</summary>
    public Component Component => Code.Component;

    /// <summary>What the three channels of one sensor have in common.</summary>
    public string Sensor => $"{Network}.{Station}.{Location}.{Code.Instrument}";

    // Japanese networks put the direction first (UD2, NS2, EW2); SEED puts it last (HHZ).
    private (Component Component, string Instrument) Code => Channel.ToUpperInvariant() switch
    {
        ['U', 'D', .. var rest] => (Component.Vertical, "??" + rest),
        ['N', 'S', .. var rest] => (Component.North, "??" + rest),
        ['E', 'W', .. var rest] => (Component.East, "??" + rest),
        [.. var rest, 'Z' or 'V'] => (Component.Vertical, rest + "?"),
        [.. var rest, 'N' or '1' or 'Y'] => (Component.North, rest + "?"),
        [.. var rest, 'E' or '2' or 'X'] => (Component.East, rest + "?"),
        var other => (Component.Unknown, other),
    };

    /// <summary>
    /// The same with XX, the code for no network, in place of a blank one: an archive's folders need it.
    /// </summary>
    public ChannelId WithNetwork() => Network.Length == 0 ? this with { Network = "XX" } : this;

    public override string ToString() => $"{Network}.{Station}.{Location}.{Channel}";
}

/// <summary>A sensor's axes. North and East also stand for any two horizontals at right angles.</summary>
public enum Component
{
    Unknown,
    Vertical,
    North,
    East,
}
