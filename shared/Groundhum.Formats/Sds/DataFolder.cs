using Groundhum.Seismology;

namespace Groundhum.Formats.Sds;

/// <summary>The folder that holds a node's or a gateway's archive and database.</summary>
public static class DataFolder
{
    /// <summary>Creates the folder if need be, and keeps other processes out until the result is disposed.</summary>
    /// <exception cref="BadInputException">It cannot be written, or is in use.</exception>
    public static FileStream Lock(string folder)
    {
        var path = Path.Combine(folder, ".lock");
        try
        {
            Directory.CreateDirectory(Path.Combine(folder, "archive"));
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(error is IOException && File.Exists(path)
                ? $"{folder} is in use by another Groundhum process"
                : $"{folder} cannot be used for data: {error.Message}");
        }
    }
}
