namespace Groundhum.Node.Devices.Ads1256;

internal enum Register
{
    Status = 0,
    Multiplexer = 1,
    Control = 2,
    DataRate = 3,
}

internal enum Command : byte
{
    WakeUp = 0x00,
    ReadData = 0x01,
    ReadRegisters = 0x10,
    WriteRegisters = 0x50,
    SelfCalibrate = 0xF0,
    Synchronise = 0xFC,
    Reset = 0xFE,
}

[Flags]
internal enum Status
{
    NotReady = 0x01,
    Buffered = 0x02,
}
