using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Board;
using Groundhum.Simulator.Gps;

namespace Groundhum.Node.Tests.Timing;

public class GpsPropertyTests
{
    private const int Mixes = 120;
    private const double FaultySeconds = 1500;

    // Time for the last restart to be corrected, and then for a mute receiver to be trusted.
    private const double RunSeconds = FaultySeconds + 1700;

    private static readonly DateOnly NewYear = new(2027, 1, 1);

    [Fact]
    public void Under_any_mix_of_vices_settled_time_is_within_its_uncertainty_and_never_a_second_off()
    {
        for (var seed = 0; seed < Mixes; seed++)
        {
            var random = new Random(seed);
            var receiver = Receiver(random, seed);
            var midnight = random.Next(2) == 0 ? random.NextDouble() * FaultySeconds : -86_400;
            receiver = receiver with { LeapSecondBefore = midnight > 0 && random.Next(3) > 0 ? NewYear : null };
            var crystal = new Crystal(
                random.Next(-50, 51), 0.1 * random.NextDouble(), random.Next(300, 14_400), 7 * random.NextDouble());
            var origin = UtcTime.StartOf(NewYear).AddSeconds(-midnight).ToString();
            var rig = new GpsRig(receiver, origin, crystal) { StepSeconds = 0.7 };
            for (var stalls = random.Next(4); stalls > 0; stalls--)
            {
                rig.RunTo(rig.Time.Seconds + random.NextDouble() * FaultySeconds / 3).Poll(20 * random.NextDouble());
            }

            rig.RunTo(RunSeconds);
            Assert.True(rig.SettledSeconds > RunSeconds - 30, $"seed {seed}: {rig.Clock.Status.Problem}");
            foreach (var one in rig.Settled)
            {
                // Only a leap second that may have passed unseen excuses a doubt, and only for what came before it.
                var isSure = one.Reading.IsSecondSure;
                var error = isSure ? one.ErrorSeconds : Math.IEEERemainder(one.ErrorSeconds, 1);
                if (Math.Abs(error) > one.Reading.UncertaintySeconds
                    || one.Reading.UncertaintySeconds > 0.01
                    || (!isSure && one.Seconds > midnight + 1.001))
                {
                    Assert.Fail($"seed {seed}, midnight at {midnight} s: {one}");
                }
            }
        }
    }

    private static GpsReceiverSettings Receiver(Random random, int seed)
    {
        bool Toss() => random.Next(2) == 0;
        double UpTo(double most) => Toss() ? most * random.NextDouble() : 0;

        // A receiver that forgot its count has the one default each time.
        var secondsOff = random.Next(1, 4);
        var firstFix = UpTo(200);
        var offUntil = firstFix + 750 * random.NextDouble();
        List<GpsOutage> outages = [];
        for (var start = firstFix + 500 * random.NextDouble(); start < FaultySeconds - 600;)
        {
            var end = start + (Toss() ? 15 : 600) * random.NextDouble();
            var off = end - start > 20 && Toss() ? secondsOff : 0;
            outages.Add(new(start, end, Toss(), off, off == 0 ? 0 : end + 750 * random.NextDouble()));
            start = end + (Toss() ? 30 : 600) * random.NextDouble();
        }

        string[][] sentences = [["RMC", "GGA", "GSA"], ["GGA", "GSA", "RMC", "ZDA"], ["GNS", "ZDA"], ["RMC"]];
        return new GpsReceiverSettings
        {
            Seed = seed,
            Baud = Toss() ? 9600 : 115_200,
            Talker = new[] { "GP", "GN", "GB", "GL", "GA", "BD" }[random.Next(6)],
            Sentences = sentences[random.Next(sentences.Length)],
            FirstFixSeconds = firstFix,
            SendsTimeWithoutFix = Toss(),
            PulsesBeforeFix = Toss(),
            Outages = outages,
            OscillatorPpm = 5 * random.NextDouble() - 2.5,
            SecondsOff = Toss() ? secondsOff : 0,
            SecondsOffUntil = offUntil,
            AnswersLeapCountPoll = Toss(),
            MixesBinary = Toss(),
            Is1024WeeksBehind = Toss(),
            DelaySeconds = 0.05 + 0.85 * random.NextDouble(),
            DelayJitterSeconds = UpTo(0.3),
            LateShare = UpTo(0.05),
            WrongShare = UpTo(0.05),
            CorruptShare = UpTo(0.1),
            LostPulseShare = UpTo(0.2),
            SpuriousPulseShare = UpTo(0.2),
            LeapStyle = (LeapStyle)random.Next(3),
        };
    }
}
