namespace Groundhum.Node.Devices.Ads1115;

internal enum Register : byte
{
    Result = 0,
    Config = 1,
    LowThreshold = 2,
    HighThreshold = 3,
}

[Flags]
internal enum Config
{
    ComparatorOff = 0x0003,

    /// <summary>Written, it starts a conversion; read, it says that none is under way.</summary>
    Idle = 0x8000,
}
