namespace Groundhum.Node.Devices.Adxl355;

internal enum Register : byte
{
    MakerId = 0x00,
    PartId = 0x02,
    Status = 0x04,
    FifoEntries = 0x05,
    XData = 0x08,
    Fifo = 0x11,
    Filter = 0x28,
    Sync = 0x2B,
    Range = 0x2C,
    Power = 0x2D,
    Reset = 0x2F,
}

/// <summary>The low bits of a word from the FIFO.</summary>
[Flags]
internal enum Marks
{
    None = 0,
    XAxis = 0x01,
    Empty = 0x02,
}
