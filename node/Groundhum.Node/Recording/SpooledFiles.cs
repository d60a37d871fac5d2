using Groundhum.Formats.Sds;

namespace Groundhum.Node.Recording;

/// <summary>
/// The archive files whose samples a spool may still hold. After a cut, the spool gives the archive what it lacks, so
/// the samples of such a file would be recorded a second time if it had been deleted.
/// </summary>
/// <param name="inherited">Those of a spool that an earlier run left; null if there is none.</param>
internal sealed class SpooledFiles(IEnumerable<SdsFile>? inherited)
{
    // Null while there is no spool.
    private HashSet<SdsFile>? sinceMark = inherited?.ToHashSet();

    // A spool is read again from a little before its last mark.
    private HashSet<SdsFile> beforeMark = [];

    public IEnumerable<SdsFile> Files => beforeMark.Union(sinceMark ?? []);

    public void Add(IEnumerable<SdsFile> written) => sinceMark?.UnionWith(written);

    public void MoveOn(bool isNewSpool) => (beforeMark, sinceMark) = (isNewSpool ? [] : sinceMark ?? [], []);
}
