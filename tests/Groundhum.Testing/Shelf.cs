using System.Globalization;
using Xunit;

namespace Groundhum.Testing;

/// <summary>The reference data beside the checkout, and the tools on the machine. A test skips without them.</summary>
public static class Shelf
{
    public static string Checkout { get; } = FindCheckout();

    public static string Data(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", "data", relativePath));
        Assert.SkipUnless(Path.Exists(path), "the reference data is not in ../shared/data, beside the checkout");
        return path;
    }

    /// <summary>The rows of a reference table that start with a number.</summary>
    public static List<double[]> Numbers(string relativePath) =>
        [
            .. File.ReadLines(Data(relativePath))
                .Where(line => line.Length > 0 && char.IsAsciiDigit(line[0]))
                .Select(line =>
                    Array.ConvertAll(line.Split(',', '\t'), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
        ];

    public static string Tool(string name)
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(':')
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{name} is not installed");
        return found!;
    }

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Edge.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests are not inside a checkout.");
        }

        return folder.FullName;
    }
}
