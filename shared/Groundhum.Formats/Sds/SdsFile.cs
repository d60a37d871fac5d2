using System.Globalization;
using System.Text.RegularExpressions;
using Groundhum.Seismology;
using Groundhum.Seismology.Signal;

namespace Groundhum.Formats.Sds;

/// <summary>
/// One channel's day in a SeisComP Data Structure: YEAR/NET/STA/CHA.D/NET.STA.LOC.CHA.D.YEAR.DAY. Codes are checked,
/// so no name leads outside the archive.
/// </summary>
public sealed partial record SdsFile
{
    /// <exception cref="BadInputException">
    /// A code is empty, too long, or has characters that a path cannot take.
    /// </exception>
    public SdsFile(ChannelId id, DateOnly day)
    {
        Require(id);
        (Id, Day) = (id, day);
    }

    public ChannelId Id { get; }

    public DateOnly Day { get; }

    public string Name => $"{Id}.D.{Day.Year}.{Day.DayOfYear:000}";

    /// <exception cref="BadInputException">The channel cannot be named in an archive.</exception>
    public static void Require(ChannelId id)
    {
        if (!NamePattern().IsMatch($"{id}.D.2000.001"))
        {
            throw new BadInputException(
                $"'{id}' cannot be archived: network, station, location and channel take 1-2, 1-5, 0-2 and 1-3 "
                    + "letters, digits, '-' or '_'");
        }
    }

    public static bool IsStation(string code) => NamePattern().IsMatch($"XX.{code}..Z.D.2000.001");

    /// <exception cref="BadInputException">The code cannot name a station in an archive.</exception>
    public static void RequireStation(string code)
    {
        if (!IsStation(code))
        {
            throw new BadInputException($"'{code}' is no station code: it takes 1 to 5 letters, digits, '-' or '_'");
        }
    }

    /// <summary>The file that a name stands for, or null if it is no SDS name.</summary>
    public static SdsFile? Parse(string name)
    {
        if (NamePattern().Match(name) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var year = int.Parse(parts[5].ValueSpan, CultureInfo.InvariantCulture);
        var day = new DateOnly(year, 1, 1).AddDays(int.Parse(parts[6].ValueSpan, CultureInfo.InvariantCulture) - 1);
        return day.Year == year
            ? new SdsFile(new ChannelId(parts[1].Value, parts[2].Value, parts[3].Value, parts[4].Value), day)
            : null;
    }

    public string PathIn(string root) =>
        Path.Combine(
            root,
            Day.Year.ToString(CultureInfo.InvariantCulture),
            Id.Network,
            Id.Station,
            $"{Id.Channel}.D",
            Name);

    [GeneratedRegex(
        @"^([\w-]{1,2})\.([\w-]{1,5})\.([\w-]{0,2})\.([\w-]{1,3})\.D\.((?:19|20|21)\d\d)\.(\d{3})$(?!\n)",
        RegexOptions.ECMAScript)]
    private static partial Regex NamePattern();
}
