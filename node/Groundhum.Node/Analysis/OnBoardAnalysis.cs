using Groundhum.Node.Recording;
using Groundhum.Node.Store;
using Groundhum.Seismology.Signal;

namespace Groundhum.Node.Analysis;

/// <summary>
/// All that a node computes by itself. It is computed from the archive by the code that the command line uses, so the
/// numbers are the same.
/// </summary>
internal sealed class OnBoardAnalysis(string archiveFolder, NodeStore store, Func<UtcTime, TimeSpan> utcOffsetAt)
{
    private readonly RunningSummary summary = new(archiveFolder, store);
    private readonly HourlyAnalysis hours = new(archiveFolder, store, utcOffsetAt);

    /// <summary>Publishes whatever has become due.</summary>
    /// <param name="isFinal">Recording has stopped, so nothing is left for later.</param>
    public void Update(Committed committed, bool isFinal)
    {
        try
        {
            summary.Update(committed, isFinal);
        }
        finally
        {
            hours.Update(committed, isFinal);
        }
    }
}
