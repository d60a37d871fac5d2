using System.Text.Unicode;

namespace Groundhum.Simulator.Gps;

/// <summary>The bytes that an emulated receiver sends about one epoch.</summary>
internal sealed class GpsBurst(GpsTimeline timeline, GpsReceiverSettings settings)
{
    private const long RolloverSeconds = 1024L * 7 * 86_400;
    private const int LeapCount = 18;
    private const int LongestSentence = 128;
    private const int BinaryPayload = 28;

    private static readonly DateTime GpsStart = new(1980, 1, 6);

    private readonly byte[] bytes = new byte[(settings.Sentences.Count + 2) * LongestSentence];
    private readonly Random random = new(settings.Seed);

    private readonly string place = Angle(settings.Position.LatitudeDeg, "00", 'N', 'S') + ","
        + Angle(settings.Position.LongitudeDeg, "000", 'E', 'W');

    private readonly string elevation = FormattableString.Invariant($"{settings.ElevationM:F1}");
    private int length;

    public ReadOnlySpan<byte> Bytes => bytes.AsSpan(0, length);

    public void Compose(long epoch, bool answersPoll)
    {
        var (second, isSixty) = timeline.Name(epoch);
        second -= settings.Is1024WeeksBehind ? RolloverSeconds : 0;
        second += random.NextDouble() < settings.WrongShare ? random.Next(1, 4) * (2 * random.Next(2) - 1) : 0;
        var time = DateTime.UnixEpoch.AddTicks(second * TimeSpan.TicksPerSecond);
        var clock = time.Hour * 10_000 + time.Minute * 100 + time.Second + (isSixty ? 1 : 0);
        var date = time.Day * 10_000 + time.Month * 100 + time.Year % 100;
        var hasFix = timeline.ClaimsFix(epoch);
        length = 0;
        for (var at = 0; at < settings.Sentences.Count; at++)
        {
            Seal(hasFix || settings.SendsTimeWithoutFix
                ? Timed(settings.Sentences[at], time, clock, date, hasFix)
                : Empty(settings.Sentences[at]));
            if (at == 0 && settings.MixesBinary)
            {
                AddBinary();
            }
        }

        if (answersPoll)
        {
            var off = timeline.SecondsOff(epoch);
            var mark = off != 0 || timeline.IsBeforeFix(epoch) ? "D" : "";
            var (week, ofWeek) = Math.DivRem((long)(time - GpsStart).TotalSeconds, 7 * 86_400);
            Utf8.TryWrite(
                bytes.AsSpan(length),
                $"$PUBX,04,{clock:D6}.00,{date:D6},{ofWeek}.00,{week},{LeapCount - off}{mark},0,0.000,21",
                out var written);
            Seal(written);
        }
    }

    private static string Angle(double degrees, string format, char positive, char negative)
    {
        var (whole, minutes) = Math.DivRem((long)Math.Round(Math.Abs(degrees) * 60e5), 6_000_000);
        return whole.ToString(format, null)
            + FormattableString.Invariant($"{minutes / 1e5:00.00000},{(degrees < 0 ? negative : positive)}");
    }

    private int Timed(string type, DateTime time, int clock, int date, bool hasFix)
    {
        var room = bytes.AsSpan(length);
        var (status, mode, quality, used, where) = hasFix ? ('A', 'A', 1, 9, place) : ('V', 'N', 0, 0, ",,,");
        Utf8.TryWrite(room, $"${settings.Talker}{type},", out var head);
        room = room[head..];
        var body = 0;
        _ = type switch
        {
            "RMC" => Utf8.TryWrite(room, $"{clock:D6}.00,{status},{where},0.01,,{date:D6},,,{mode}", out body),
            "GGA" => Utf8.TryWrite(
                room, $"{clock:D6}.00,{where},{quality},{used:D2},1.1,{elevation},M,0.0,M,,", out body),
            "GNS" => Utf8.TryWrite(room, $"{clock:D6}.00,{where},{mode}N,{used:D2},1.1,{elevation},0.0,,", out body),
            "ZDA" => Utf8.TryWrite(room, $"{clock:D6}.00,{time.Day:D2},{time.Month:D2},{time.Year},00,00", out body),
            "GSA" => Utf8.TryWrite(room, $"A,{(hasFix ? 3 : 1)},02,05,11,13,15,18,20,24,29,,,,1.9,1.1,1.5", out body),
            _ => throw new ArgumentException($"The emulated receiver has no {type} sentence.", nameof(type)),
        };
        return head + body;
    }

    private int Empty(string type)
    {
        var fields = type switch
        {
            "RMC" => ",V,,,,,,,,,,N",
            "GGA" => ",,,,,0,00,99.99,,,,,,",
            "GNS" => ",,,,,NN,00,99.99,,,,",
            "ZDA" => ",,,,00,00",
            _ => "A,1,,,,,,,,,,,,,99.99,99.99,99.99",
        };
        Utf8.TryWrite(bytes.AsSpan(length), $"${settings.Talker}{type},{fields}", out var written);
        return written;
    }

    private void Seal(int written)
    {
        var sum = 0;
        foreach (var character in bytes.AsSpan(length + 1, written - 1))
        {
            sum ^= character;
        }

        Utf8.TryWrite(bytes.AsSpan(length + written), $"*{sum:X2}\r\n", out var tail);
        if (random.NextDouble() < settings.CorruptShare)
        {
            bytes[length + random.Next(written + tail)] ^= (byte)(1 << random.Next(8));
        }

        length += written + tail;
    }

    // A UBX frame: two sync bytes, class, id, length, payload and a Fletcher checksum. Its payload has a dollar sign.
    private void AddBinary()
    {
        var frame = bytes.AsSpan(length, BinaryPayload + 8);
        random.NextBytes(frame);
        ((ReadOnlySpan<byte>)[0xB5, 0x62, 0x01, 0x02, BinaryPayload, 0]).CopyTo(frame);
        frame[6 + random.Next(BinaryPayload)] = (byte)'$';
        (frame[^2], frame[^1]) = (0, 0);
        foreach (var value in frame[2..^2])
        {
            frame[^2] += value;
            frame[^1] += frame[^2];
        }

        length += frame.Length;
    }
}
