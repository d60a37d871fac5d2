namespace Groundhum.Node.Devices.Ads131M04;

internal enum Register
{
    Id = 0x00,
    Mode = 0x02,
    Clock = 0x03,
    Gain = 0x04,
}

internal enum Command
{
    Null = 0x0000,
    Reset = 0x0011,
    Lock = 0x0555,
    Unlock = 0x0655,
    Write = 0x6000,
    Read = 0xA000,
}

[Flags]
internal enum Status
{
    DataReady = 0x000F,
    Words24 = 0x0100,
    Words32 = 0x0200,
    WasReset = 0x0400,
    AnsiCrc = 0x0800,
    InputCrcError = 0x1000,
    RegistersChanged = 0x2000,
    Locked = 0x8000,
}

[Flags]
internal enum Mode
{
    Timeout = 0x0010,
    Words24 = 0x0100,
    InputCrc = 0x1000,
    RegisterCrc = 0x2000,
}
