namespace Groundhum.Formats.MiniSeed;

/// <summary>The data encodings of blockette 1000 that are read (SEED 2.4, chapter 8).</summary>
internal enum SampleEncoding : byte
{
    Text = 0,
    Int16 = 1,
    Int24 = 2,
    Int32 = 3,
    Float32 = 4,
    Float64 = 5,
    Steim1 = 10,
    Steim2 = 11,
}
