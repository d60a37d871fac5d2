namespace Groundhum.Simulator.Chips;

public enum ChipFault
{
    /// <summary>It goes back to its state at power-on, in an instant.</summary>
    Reset,

    /// <summary>Its converter's clock stands still, while its registers still answer. Then it goes on.</summary>
    Hang,

    /// <summary>It hears the host, but the host reads zeros.</summary>
    StuckZeros,

    /// <summary>It hears the host, but the host reads ones.</summary>
    StuckOnes,

    /// <summary>One bit is wrong in the next transfer that the host reads.</summary>
    CorruptedBit,

    /// <summary>It has no power, and comes back reset.</summary>
    Absent,
}
