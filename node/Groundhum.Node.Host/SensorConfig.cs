using System.Numerics;
using Groundhum.Formats.Sds;
using Groundhum.Node.Devices;
using Groundhum.Node.Recording;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Host;

/// <summary>
/// The table [sensor] of node.toml. A key in [sensor.z], [sensor.n] or [sensor.e] overrides it for one axis.
/// </summary>
internal sealed class SensorConfig(TomlFile file, char axis)
{
    // The ADXL355's 25 µg/√Hz.
    private const double AccelerometerNoise = 25e-6 * 9.80665;

    /// <summary>The axes that are recorded, as letters out of "zne".</summary>
    public static string Axes(TomlFile file)
    {
        var axes = (file.Text("sensor.components") ?? "zne").ToLowerInvariant();
        return axes.All("zne".Contains) && axes.Distinct().Count() == axes.Length
            ? axes
            : throw file.Error("sensor.components", $"is '{axes}', but takes some of the letters z, n and e");
    }

    public static List<ChannelPlan> Read(
        TomlFile file,
        string station,
        string axes,
        DigitizerFormat format,
        double rateHz)
    {
        var place = new ChannelId(file.Text("network") ?? "XX", station, "", "Z");
        file.Blame("network", () => Archivable(place));
        place = place with { Location = file.Text("location") ?? "" };
        file.Blame("location", () => Archivable(place));
        var channels = axes.Select(axis => new SensorConfig(file, axis).Channel(place, format, rateHz)).ToList();
        return channels.DistinctBy(channel => channel.Id).Count() == channels.Count
            ? channels
            : throw file.Error($"sensor.{axes[^1]}.code", "gives two channels one code");
    }

    private static ChannelId Archivable(ChannelId id)
    {
        SdsFile.Require(id);
        return id;
    }

    private ChannelPlan Channel(ChannelId place, DigitizerFormat format, double rateHz)
    {
        var response = format.IsAccelerometer
            ? new Response(GroundUnit.Acceleration, 1, [], [], AccelerometerNoise)
            : Transducer();
        var gain = format.IsAccelerometer ? 1 : Number("gain", 1e-6, 1e6) ?? 1;
        response = response is null ? null : response with { Gain = response.Gain * gain / format.UnitsPerCount };

        // SEED's band letter tells the rate, and whether the sensor reaches periods of 10 s.
        var isAccelerometer = response?.Unit == GroundUnit.Acceleration;
        var isBroadband = isAccelerometer || response?.Poles.Any(pole => pole.Magnitude <= Math.Tau / 10) == true;
        var band = (isBroadband ? "BH" : "SE")[rateHz >= 80 ? 1 : 0];
        var turn = file.Number("sensor.azimuth_deg", -360, 360) ?? 0;
        var (letter, azimuth, dip) = axis switch
        {
            'z' => ('Z', 0, -90),
            'n' => (turn == 0 ? 'N' : '1', turn, 0),
            _ => (turn == 0 ? 'E' : '2', turn + 90, 0),
        };
        var code = file.Text($"sensor.{axis}.code") ?? $"{band}{(isAccelerometer ? 'N' : 'H')}{letter}";
        var id = file.Blame($"sensor.{axis}.code", () => Archivable(place with { Channel = code }));
        return new ChannelPlan(
            id,
            file.Flag(Key("reversed")) ?? false,
            SensorChannel.Of(id, (azimuth + 360) % 360, dip, response),
            file.Spans(Key("during")));
    }

    // In volts; null for a sensor that is not known.
    private Response? Transducer()
    {
        var preset = file.Text(Key("preset"))?.ToLowerInvariant();
        var (natural, damping) = (Number("natural_hz", 0.001, 1000), Number("damping", 0.01, 10));
        var sensitivity = Number("sensitivity", 1e-6, 1e9);
        var (zeros, poles) = (file.Roots(Key("zeros")), file.Roots(Key("poles")));
        var (unit, referenceHz) = (file.Text(Key("unit")), Number("sensitivity_hz", 0.001, 1000));
        if (zeros is not null || poles is not null)
        {
            return preset is null && natural is null && damping is null
                ? FromRoots(zeros ?? [], poles ?? [], unit, sensitivity, referenceHz)
                : throw file.Error(
                    Key(poles is null ? "zeros" : "poles"),
                    "cannot go with preset, natural_hz or damping");
        }

        if (unit is not null || referenceHz is not null)
        {
            throw file.Error(Key(unit is null ? "sensitivity_hz" : "unit"), "goes only with poles and zeros");
        }

        // Only the common 4.5 Hz element has a usual sensitivity; the others differ tenfold from make to make.
        var (usualHz, usualSensitivity) = (preset ?? (natural is null ? "geophone-4.5" : "")) switch
        {
            "geophone-4.5" => (4.5, 28.8),
            "geophone-1" => (1, null),
            "geophone-2" => (2, null),
            "geophone-10" => (10, null),
            "" or "unknown" => (0.0, (double?)null),
            _ => throw file.Error(
                Key("preset"),
                $"is '{preset}', but takes geophone-1, geophone-2, geophone-4.5, geophone-10 or unknown"),
        };
        return preset == "unknown"
            ? null
            : Response.Geophone(
                natural ?? usualHz,
                damping ?? 0.7,
                sensitivity
                    ?? usualSensitivity
                    ?? throw file.Error(
                        Key(preset is null ? "natural_hz" : "preset"),
                        "needs sensor.sensitivity too, in V/(m/s), from the sensor's data sheet"));
    }

    private Response FromRoots(Complex[] zeros, Complex[] poles, string? unit, double? sensitivity, double? referenceHz)
    {
        if (poles.Any(pole => pole.Real >= 0) || !HasConjugates(poles) || !HasConjugates(zeros))
        {
            throw file.Error(
                Key(HasConjugates(zeros) ? "poles" : "zeros"),
                "must come in conjugate pairs, in rad/s, and poles have negative real parts");
        }

        var shape = new Response(
            unit switch
            {
                null or "m/s" => GroundUnit.Velocity,
                "m/s^2" => GroundUnit.Acceleration,
                _ => throw file.Error(Key("unit"), $"is '{unit}', but takes m/s or m/s^2"),
            },
            1,
            zeros,
            poles);
        return sensitivity is { } volts && referenceHz is { } hz
            ? shape with
            {
                Gain = volts / shape.At(hz).Magnitude,
            }
            : throw file.Error(
                Key("poles"),
                "needs sensor.sensitivity, in volts for a unit, and the sensor.sensitivity_hz at which that holds");

        static bool HasConjugates(Complex[] roots) => roots.All(root => roots.Contains(Complex.Conjugate(root)));
    }

    private double? Number(string name, double least, double most) => file.Number(Key(name), least, most);

    private string Key(string name) => file.FirstGiven($"sensor.{axis}.{name}", $"sensor.{name}");
}
