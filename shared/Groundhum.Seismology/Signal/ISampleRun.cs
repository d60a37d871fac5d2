namespace Groundhum.Seismology.Signal;

/// <summary>Evenly spaced samples with no gap, in memory or read on demand from elsewhere.</summary>
public interface ISampleRun
{
    ChannelId Id { get; }

    /// <summary>The time of the first sample.</summary>
    UtcTime Start { get; }

    double SampleRateHz { get; }

    int Count { get; }

    SampleQuality Quality { get; }

    /// <summary>Null if the sensor is not known.</summary>
    Response? Response { get; }

    /// <summary>Fills <paramref name="destination"/> with the samples from <paramref name="offset"/> on.</summary>
    void CopyTo(int offset, Span<double> destination);
}
