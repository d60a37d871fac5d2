using Groundhum.Node.Devices.Bme280;
using Groundhum.Node.Devices.Ina219;
using Groundhum.Node.Hardware;
using Groundhum.Protocol;

namespace Groundhum.Node.Devices;

/// <summary>
/// The battery monitor and the barometer. They are read when health is asked for, away from capture, and a fault of
/// theirs only shows there.
/// </summary>
public sealed class SlowSensors(
    IBoard board,
    BatteryMonitorSettings? batterySettings,
    BarometerSettings? barometerSettings) : IDisposable
{
    private const double ReadSeconds = 10;

    private readonly Lock gate = new();
    private readonly List<string> problems = [];
    private BatteryMonitor? battery;
    private Barometer? barometer;
    private (BatteryReading? Power, AirReading? Air) latest;
    private MonotonicTime due;

    public InstrumentHealth AddTo(InstrumentHealth health)
    {
        using var held = gate.EnterScope();
        if (board.Clock.Now >= due)
        {
            due = board.Clock.Now.AddSeconds(ReadSeconds);
            problems.Clear();
            latest.Power = batterySettings is null
                ? null
                : Read(ref battery, () => batterySettings.Open(board), part => part.Start(), part => part.Read());
            latest.Air = barometerSettings is null
                ? null
                : Read(ref barometer, () => barometerSettings.Open(board), part => part.Start(), part => part.Read());
        }

        return health with
        {
            Problems = [.. health.Problems, .. problems],
            BatteryV = latest.Power?.Volts,
            BatteryA = latest.Power?.Amperes,
            PressurePa = latest.Air?.Pascals,
            TemperatureC = latest.Air?.Celsius,
        };
    }

    public void Dispose()
    {
        battery?.Dispose();
        barometer?.Dispose();
    }

    private TReading? Read<TPart, TReading>(
        ref TPart? part,
        Func<TPart> open,
        Action<TPart> start,
        Func<TPart, TReading?> read)
        where TPart : class, IDisposable
        where TReading : class
    {
        try
        {
            if (part is null)
            {
                start(part = open());
            }

            return read(part);
        }
        catch (HardwareException error)
        {
            problems.Add(error.Message);
            part?.Dispose();
            part = null;
            return null;
        }
    }
}
