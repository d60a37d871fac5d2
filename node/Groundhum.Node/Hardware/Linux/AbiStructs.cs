using System.Runtime.CompilerServices;
using System.Text;

// The kernel fills many of these fields, which the compiler cannot see.
#pragma warning disable CS0649

namespace Groundhum.Node.Hardware.Linux;

/// <summary>Names the C struct that this one mirrors. A test holds each field to the C field of its name.</summary>
[AttributeUsage(AttributeTargets.Struct)]
internal sealed class MirrorsAttribute(string name) : Attribute
{
    public string Name => name;
}

[Mirrors("timespec")]
internal struct Timespec
{
    public long TvSec;
    public long TvNsec;

    public readonly long Nanoseconds => TvSec * 1_000_000_000 + TvNsec;

    public static Timespec Of(long nanoseconds) =>
        new() { TvSec = nanoseconds / 1_000_000_000, TvNsec = nanoseconds % 1_000_000_000 };
}

[Mirrors("pollfd")]
internal struct PollFd
{
    public int Fd;
    public short Events;
    public short Revents;
}

[Mirrors("sched_param")]
internal struct SchedParam
{
    public int SchedPriority;
}

[Mirrors("rlimit")]
internal struct ResourceLimit
{
    public ulong RlimCur;
    public ulong RlimMax;
}

[Mirrors("termios2")]
internal unsafe struct Termios2
{
    public uint CIflag;
    public uint COflag;
    public uint CCflag;
    public uint CLflag;
    public byte CLine;
    public fixed byte CCc[Abi.NCCS];
    public uint CIspeed;
    public uint COspeed;
}

[Mirrors("pps_ktime")]
internal struct PpsTime
{
    public long Sec;
    public int Nsec;
    public uint Flags;
}

[Mirrors("pps_kinfo")]
internal struct PpsInfo
{
    public uint AssertSequence;
    public uint ClearSequence;
    public PpsTime AssertTu;
    public PpsTime ClearTu;
    public int CurrentMode;
}

[Mirrors("pps_fdata")]
internal struct PpsFetch
{
    public PpsInfo Info;
    public PpsTime Timeout;
}

[Mirrors("gpiochip_info")]
internal struct ChipInfo
{
    public GpioName Name;
    public GpioName Label;
    public uint Lines;
}

[Mirrors("gpio_v2_line_values")]
internal struct LineValues
{
    public ulong Bits;
    public ulong Mask;
}

[Mirrors("gpio_v2_line_attribute")]
internal struct LineAttributeValue
{
    public uint Id;
    public uint Padding;
    public ulong Values;
}

[Mirrors("gpio_v2_line_config_attribute")]
internal struct LineSetting
{
    public LineAttributeValue Attr;
    public ulong Mask;
}

[Mirrors("gpio_v2_line_config")]
internal unsafe struct LineConfig
{
    public ulong Flags;
    public uint NumAttrs;
    public fixed uint Padding[5];
    public LineSettings Attrs;
}

[Mirrors("gpio_v2_line_request")]
internal unsafe struct LineRequest
{
    public fixed uint Offsets[Abi.GPIO_V2_LINES_MAX];
    public GpioName Consumer;
    public LineConfig Config;
    public uint NumLines;
    public uint EventBufferSize;
    public fixed uint Padding[5];
    public int Fd;
}

[Mirrors("gpio_v2_line_info")]
internal unsafe struct LineInfo
{
    public GpioName Name;
    public GpioName Consumer;
    public uint Offset;
    public uint NumAttrs;
    public ulong Flags;
    public LineAttributeValues Attrs;
    public fixed uint Padding[4];
}

[Mirrors("gpio_v2_line_event")]
internal unsafe struct LineEvent
{
    public ulong TimestampNs;
    public uint Id;
    public uint Offset;
    public uint Seqno;
    public uint LineSeqno;
    public fixed uint Padding[6];
}

[InlineArray(Abi.GPIO_V2_LINE_NUM_ATTRS_MAX)]
internal struct LineSettings
{
    public LineSetting First;
}

[InlineArray(Abi.GPIO_V2_LINE_NUM_ATTRS_MAX)]
internal struct LineAttributeValues
{
    public LineAttributeValue First;
}

[InlineArray(Abi.GPIO_MAX_NAME_SIZE)]
internal struct GpioName
{
    public byte First;

    public override readonly string ToString() => Encoding.UTF8.GetString(this).Split('\0')[0];
}
