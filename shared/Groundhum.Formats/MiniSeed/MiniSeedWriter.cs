using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.MiniSeed;

/// <summary>Takes a finished record, whose bytes are valid only during the call.</summary>
public delegate void RecordSink(UtcTime start, ReadOnlySpan<byte> record);

/// <summary>
/// Packs the samples of one channel into big-endian Steim-2 records of 512 bytes, timed to the microsecond. A
/// record never spans a gap, midnight or a change in whether its time is doubtful, and carries the worst quality of
/// its samples. Steps too large for Steim-2 go into a record of plain 32-bit integers.
/// </summary>
public sealed class MiniSeedWriter
{
    public const int RecordBytes = 512;

    // Seven frames of fifteen words, less the two check words, at seven samples a word.
    private const int MostSamples = (7 * 15 - 2) * 7;

    // Within a record, samples may be off their given times by no more than the header can say.
    private const double TimeToleranceSeconds = 1e-6;

    private readonly ChannelId id;
    private readonly RecordSink sink;
    private readonly byte[] record = new byte[RecordBytes];
    private readonly List<int> pending = [];
    private readonly List<(long End, SampleQuality Quality)> qualities = [];
    private bool isDoubtful;
    private UtcTime origin;
    private long written;
    private double rateHz;
    private int? previous;
    private int sequence;

    /// <exception cref="BadInputException">A code is too long for miniSEED 2, or is not ASCII.</exception>
    public MiniSeedWriter(ChannelId id, RecordSink sink)
    {
        if (
            id.Network.Length > 2
            || id.Station.Length > 5
            || id.Location.Length > 2
            || id.Channel.Length > 3
            || !Ascii.IsValid(id.ToString()))
        {
            throw new BadInputException($"{id}: miniSEED 2 takes ASCII codes of at most 2, 5, 2 and 3 characters");
        }

        this.id = id;
        this.sink = sink;
    }

    /// <summary>Adds samples, and passes on the records that they fill.</summary>
    public void Write(UtcTime start, double sampleRateHz, ReadOnlySpan<int> samples, SampleQuality quality = default)
    {
        if (samples.IsEmpty)
        {
            return;
        }

        if (
            sampleRateHz != rateHz
            || quality.IsTimeDoubtful != isDoubtful
            || Math.Abs(start.SecondsSince(TimeOf(pending.Count))) > TimeToleranceSeconds / 2)
        {
            Flush();
            (origin, written, rateHz, previous, isDoubtful) = (start, 0, sampleRateHz, null, quality.IsTimeDoubtful);
        }

        pending.AddRange(samples);
        qualities.Add((written + pending.Count, quality));
        Pack(MostSamples);
    }

    /// <summary>Passes on all samples, the last in a record that is not full.</summary>
    public void Flush() => Pack(1);

    private UtcTime TimeOf(int index) => origin.AddSeconds((written + index) / rateHz);

    private void Pack(int whileAtLeast)
    {
        var done = 0;
        try
        {
            while (pending.Count - done >= whileAtLeast)
            {
                var count = PackRecord(CollectionsMarshal.AsSpan(pending)[done..]);
                done += count;
                written += count;
                previous = pending[done - 1];
                qualities.RemoveAll(part => part.End <= written);
            }
        }
        finally
        {
            // If the sink fails, what it did not take stays pending.
            pending.RemoveRange(0, done);
        }
    }

    private int PackRecord(ReadOnlySpan<int> samples)
    {
        var start = TimeOf(0).RoundTo(1000);
        var toMidnight = UtcTime.StartOf(start.Date.AddDays(1)).SecondsSince(start) - TimeToleranceSeconds / 2;
        samples = samples[..(int)Math.Clamp(Math.Ceiling(toMidnight * rateHz), 1, samples.Length)];

        var (factor, multiplier) = SampleRateCode.Encode(rateHz);
        var isRateExact =
            Math.Abs(SampleRateCode.Decode(factor, multiplier) - rateHz) <= Math.Abs((float)rateHz - rateHz);
        var dataOffset = isRateExact ? 64 : 128;
        Array.Clear(record);
        var data = record.AsSpan(dataOffset);
        var encoding = SampleEncoding.Steim2;
        var count = Steim2Encoder.Encode(samples, previous ?? samples[0], data);
        if (count < samples.Length && count < data.Length / 8)
        {
            (encoding, count) = (SampleEncoding.Int32, Math.Min(samples.Length, data.Length / 4));
            data.Clear();
            for (var i = 0; i < count; i++)
            {
                BinaryPrimitives.WriteInt32BigEndian(data[(4 * i)..], samples[i]);
            }
        }

        // The header's time is in tenths of a millisecond; blockette 1001 holds the rest, from −50 to 49 µs.
        var coarse = start.RoundTo(100_000);
        var time = coarse.ToDateTime();
        sequence = sequence % 999_999 + 1;
        Encoding.ASCII.GetBytes(
            $"{sequence:000000}D {id.Station,-5}{id.Location,-2}{id.Channel,-3}{id.Network,-2}",
            record);
        Put(20, time.Year);
        Put(22, time.DayOfYear);
        (record[24], record[25], record[26]) = ((byte)time.Hour, (byte)time.Minute, (byte)time.Second);
        Put(28, (int)(time.Ticks % TimeSpan.TicksPerSecond / 1000));
        Put(30, count);
        Put(32, factor);
        Put(34, multiplier);
        var quality = QualityOfNext(count);
        record[36] = quality.HasLeapSecond ? RecordHeader.LeapSecondFlag : default;
        record[37] = quality.IsClockLocked ? RecordHeader.ClockLockedFlag : default;
        record[38] = (byte)(
            (quality.IsClipped ? RecordHeader.ClippedFlag : 0) | (isDoubtful ? RecordHeader.TimeQuestionableFlag : 0));
        record[39] = (byte)(isRateExact ? 2 : 3);
        Put(44, dataOffset);
        Put(46, 48);

        Put(48, 1000);
        Put(50, 56);
        (record[52], record[53], record[54]) = ((byte)encoding, 1, (byte)int.Log2(RecordBytes));
        Put(56, 1001);
        record[60] = (byte)(quality.TimingPercent ?? 0);
        record[61] = (byte)(sbyte)((start.Nanoseconds - coarse.Nanoseconds) / 1000);
        if (!isRateExact)
        {
            Put(58, 64);
            Put(64, 100);
            BinaryPrimitives.WriteSingleBigEndian(record.AsSpan(68), (float)rateHz);
        }

        sink(start, record);
        return count;
    }

    private SampleQuality QualityOfNext(int count) =>
        qualities
            .Take(qualities.FindIndex(part => part.End >= written + count) + 1)
            .Select(part => part.Quality)
            .Aggregate((all, one) => all.Worst(one));

    private void Put(int at, int value) => BinaryPrimitives.WriteUInt16BigEndian(record.AsSpan(at), (ushort)value);
}
