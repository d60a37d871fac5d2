using Groundhum.Formats;
using Groundhum.Formats.Tables;
using Groundhum.Seismology.Arrays;
using Groundhum.Seismology.Signal;
using Groundhum.Simulator.Ground;

namespace Groundhum.Seismology.Tests.Arrays;

public class SpacAccuracyTests
{
    public static TheoryData<string, double> Arrays { get; } =
        new MatrixTheoryData<string, double>(["ring", "triangles", "L", "irregular"], [10, 40, 150, 500]);

    private static ArrayLayout Layout(string shape, double widthM) =>
        shape switch
        {
            "ring" => Layouts.Ring(widthM),
            "triangles" => Layouts.NestedTriangles(widthM),
            "L" => Layouts.L(widthM),
            _ => Layouts.Irregular(widthM, 8, (int)widthM),
        };

    [Theory]
    [MemberData(nameof(Arrays))]
    public void Every_method_finds_the_curve_on_any_layout_and_size(string shape, double widthM)
    {
        var layout = Layout(shape, widthM);
        var traces = Field.Verticals(Site.BuiltIn, layout, 30, seed: (int)widthM + shape.Length);

        foreach (var (method, fewest) in new[] { (SpacMethod.Fit, 15), (SpacMethod.Rings, 10), (SpacMethod.Zeros, 4) })
        {
            var result = Field.Survey(layout, traces, method);

            var (median, worst) = Field.Errors(result.Dispersion, Site.BuiltIn.RayleighVelocity);
            Figures.Note(
                $"spac {method} on {shape} {widthM} m: {result.Dispersion.Count} points, median {median:0.00%}, worst {worst:0.00%}"
            );
            Field.AssertTrue(result, Site.BuiltIn, fewest);
            Assert.All(result.Dispersion, point =>
                Assert.InRange(point.VelocityMS / point.FrequencyHz, result.Resolution.ShortestSpacingM, 3.05 * widthM)
            );
            Assert.Empty(result.Warnings);
        }
    }

    [Theory]
    [InlineData("soft-over-rock", "L", 60)]
    [InlineData("buried-soft-layer", "triangles", 40)]
    [InlineData("gradient", "irregular", 150)]
    [InlineData("peat", "ring", 20)]
    public void The_curves_of_layered_models_are_followed(string model, string shape, double widthM)
    {
        var roots = File.ReadLines(Shelf.Data($"dispersion/{model}.roots.csv"))
            .Where(line => line.StartsWith("rayleigh,0,", StringComparison.Ordinal))
            .Select(line => Array.ConvertAll(line.Split(',')[2..4], double.Parse));
        var site = Site.BuiltIn with { RayleighVelocity = Curves.Through(roots) };
        var layout = Layout(shape, widthM);

        Field.AssertTrue(Field.Survey(layout, Field.Verticals(site, layout, 30, seed: 7)), site, 15);
    }

    [Fact]
    public void Sigma_covers_the_true_error_without_being_idle()
    {
        var layout = Layouts.Irregular(120, 7, seed: 3);
        var scores = Enumerable
            .Range(0, 8)
            .SelectMany(seed => Field.Survey(layout, Field.Verticals(Site.BuiltIn, layout, 15, seed)).Dispersion)
            .Select(point =>
                Math.Abs(point.VelocityMS - Site.BuiltIn.RayleighVelocity(point.FrequencyHz)) / point.SigmaMS)
            .ToList();

        var (one, two) = (
            scores.Count(z => z < 1) / (double)scores.Count,
            scores.Count(z => z < 2) / (double)scores.Count);
        Figures.Note($"spac sigma: {one:0%} of {scores.Count} points within 1 sigma, {two:0%} within 2");
        Assert.InRange(one, 0.6, 0.9);
        Assert.InRange(two, 0.93, 1);
    }

    [Fact]
    public void Noise_as_strong_as_the_waves_does_not_pull_long_wavelengths_low()
    {
        var site = Site.BuiltIn with { IncoherentNoise = hz => 0.3 + Math.Pow(3 / hz, 2) };
        var layout = Layouts.NestedTriangles(40);

        Field.AssertTrue(Field.Survey(layout, Field.Verticals(site, layout, 30, seed: 11)), site, 25);
    }

    [Fact]
    public void A_one_sided_field_is_allowed_for_and_reported()
    {
        var site = Site.BuiltIn with { OneSidedShare = 0.8 };
        var layout = Layouts.L(50);

        var result = Field.Survey(layout, Field.Verticals(site, layout, 30, seed: 12));

        Field.AssertTrue(result, site, 25);
        Assert.Equal(WarningCode.DirectionalField, result.Warnings.Single().Code);
    }

    [Fact]
    public void Waves_too_short_for_the_array_are_not_folded_into_a_false_curve()
    {
        var site = Site.BuiltIn with { IncoherentNoise = hz => hz < 6 ? 1e4 : 0.05, VehiclesPerMinute = 0 };
        var layout = Layouts.Ring(200);

        var result = Field.Survey(layout, Field.Verticals(site, layout, 30, seed: 13));

        Assert.Empty(result.Dispersion);
        Assert.Contains("which this array resolves", result.NoCurveBecause);
    }

    [Fact]
    public void The_curve_ends_where_a_steep_filter_ends_the_signal()
    {
        var site = Site.BuiltIn with { HighestHz = 6, VehiclesPerMinute = 0 };
        var layout = Layouts.NestedTriangles(60);
        var fine = Field.Verticals(site with { IncoherentNoise = _ => 0 }, layout, 20, seed: 14);

        var result = Field.Survey(layout, fine);

        Field.AssertTrue(result, site, 12);
        Assert.InRange(result.Dispersion[^1].FrequencyHz, 5, 6.1);
    }

    [Fact]
    public void A_line_of_sensors_in_a_one_sided_field_gives_no_curve()
    {
        var layout = Layouts.Named([(0, 0), (18, 0), (54, 0), (125, 0)]);
        foreach (var seed in Enumerable.Range(0, 6))
        {
            Assert.Empty(
                Field
                    .Survey(layout, Field.Verticals(Site.BuiltIn with { OneSidedShare = 1 }, layout, 15, seed))
                    .Dispersion);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(12)]
    public void Noise_alone_gives_no_curve(int stations)
    {
        foreach (var seed in Enumerable.Range(0, 6))
        {
            var layout = Layouts.Irregular(50, stations, seed);
            var traces = layout.Placements.Select(
                (at, i) =>
                    new Trace(
                        Signals.Id(at.Station),
                        Signals.Start,
                        100,
                        Signals.WhiteNoise(12_000 * (1 + seed), 100, 100 * seed + i)));

            Assert.Empty(Field.Survey(layout, traces).Dispersion);
        }
    }

    [Fact]
    public void The_SESAME_benchmark_is_within_3_percent_from_5_to_11_Hz()
    {
        var folder = Shelf.Data("sesame/array");

        var curve = Spac.Compute(
            StationTable.Read(Path.Combine(folder, "stations.csv")),
            Recordings.Open(folder).Channels(UtcSpan.Always),
            new SpacSettings()).Dispersion;

        var band = curve.Where(point => point.FrequencyHz is > 4.9 and < 11.4).ToList();
        var (median, worst) = Field.Errors(
            band,
            Curves.Through([
                [5, 209],
                [7, 193],
                [10, 189],
            ]));
        Figures.Note($"spac on sesame, 5 to 11 Hz: median {median:0.00%}, worst {worst:0.00%}");
        Assert.Equal(20, band.Count);
        Assert.InRange(worst, 0, 0.03);
    }
}
