using System.Numerics.Tensors;
using Groundhum.Seismology.Signal;
using MathNet.Numerics;

namespace Groundhum.Simulator.Board;

/// <summary>
/// The continuous signal that a channel's samples stand for: raised eightfold by a windowed sinc, then read by a
/// cubic. It shares no code with the node's resampler. Beyond its samples it holds their end value.
/// </summary>
/// <param name="spans">When it has samples, so that it never waits for some that will not come.</param>
/// <param name="next">Gives its traces in order.</param>
internal sealed class Waveform(IReadOnlyList<UtcSpan> spans, double rateHz, UtcTime origin, Func<Trace?> next)
{
    private const int Factor = 8;
    private const int Reach = 32;

    // A piece runs this many samples past each end of its trace, so that a reading may step back across a join.
    private const int Margin = 8;

    // The signal takes up the first value after a gap this many samples early, well outside any filter's reach.
    private const double Lead = 100;

    private static readonly double[][] Phases = [.. Enumerable.Range(0, Factor).Select(Phase)];

    private double[] fine = [0, 0, 0, 0];
    private double fineStart;
    private double switchAt =
        spans.Count > 0 ? spans[0].Start.SecondsSince(origin) - Lead / rateHz : double.PositiveInfinity;
    private Trace? previous;
    private Trace? upcoming;
    private int span;

    /// <param name="seconds">Since the origin.</param>
    public double At(double seconds)
    {
        while (seconds >= switchAt)
        {
            Advance();
        }

        var position = Math.Clamp((seconds - fineStart) * rateHz * Factor, 1, fine.Length - 2.000001);
        var i = (int)position;
        var t = position - i;
        var near = fine.AsSpan(i - 1, 4);
        return (
                (t + 1) * t * ((t - 1) * near[3] - 3 * (t - 2) * near[2])
                + (t - 1) * (t - 2) * (3 * (t + 1) * near[1] - t * near[0])) / 6;
    }

    private static double[] Phase(int phase)
    {
        var taps = Enumerable
            .Range(1 - Reach, 2 * Reach)
            .Select(tap => tap - (double)phase / Factor)
            .Select(t =>
                Trig.Sinc(t) * SpecialFunctions.BesselI0(10 * Math.Sqrt(Math.Max(0, 1 - t * t / (Reach * Reach)))))
            .ToArray();
        var sum = taps.Sum();
        return Array.ConvertAll(taps, tap => tap / sum);
    }

    private void Advance()
    {
        if ((upcoming ?? next()) is not { } trace)
        {
            switchAt = double.PositiveInfinity;
            return;
        }

        var end = trace.Start.AddSeconds(trace.Count / rateHz);
        var goesOn = spans[span].End.SecondsSince(end) * rateHz > 0.5;
        upcoming = goesOn ? next() : null;
        Refine(trace);
        previous = goesOn ? trace : null;
        span += goesOn ? 0 : 1;
        switchAt =
            goesOn ? end.SecondsSince(origin)
            : span == spans.Count ? double.PositiveInfinity
            : Math.Max(
                spans[span].Start.SecondsSince(origin) - Lead / rateHz,
                (end.SecondsSince(origin) + spans[span].Start.SecondsSince(origin)) / 2);
    }

    private void Refine(Trace trace)
    {
        const int Pad = Reach + Margin;
        var before = previous?.Samples ?? trace.Samples[..1];
        var after = upcoming?.Samples ?? trace.Samples[^1..];
        double[] padded =
        [
            .. Enumerable.Range(before.Length - Pad, Pad).Select(i => before[Math.Max(0, i)]),
            .. trace.Samples,
            .. Enumerable.Range(0, Pad).Select(i => after[Math.Min(i, after.Length - 1)]),
        ];
        var length = (trace.Count + 2 * Margin) * Factor;
        fine = fine.Length == length ? fine : new double[length];
        for (var i = 0; i < length; i++)
        {
            fine[i] =
                i % Factor == 0
                    ? padded[i / Factor + Reach]
                    : TensorPrimitives.Dot<double>(padded.AsSpan(i / Factor + 1, 2 * Reach), Phases[i % Factor]);
        }

        fineStart = trace.Start.SecondsSince(origin) - Margin / rateHz;
    }
}
