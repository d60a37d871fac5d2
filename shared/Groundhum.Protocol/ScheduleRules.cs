using System.Globalization;
using Groundhum.Seismology.Signal;

namespace Groundhum.Protocol;

/// <summary>Which schedules are valid and how they read, the same at the gateway and on a node.</summary>
public static class ScheduleRules
{
    /// <summary>Why a schedule cannot be kept; null if it can.</summary>
    public static string? Fault(this Schedule schedule) =>
        schedule switch
        {
            { Kind: not (Schedule.Continuous or Schedule.Span or Schedule.Hourly or Schedule.Nightly) } =>
                $"kind is '{Shortened(schedule.Kind)}', but takes continuous, span, hourly or nightly",
            { FromUtc: { } from, UntilUtc: { } until } when until <= from => "until_utc is not after from_utc",
            { Kind: Schedule.Continuous } and not { FromUtc: null, UntilUtc: null } =>
                "a continuous schedule takes no from_utc or until_utc; use the kind span",
            { Kind: Schedule.Span, FromUtc: null, UntilUtc: null } => "a span needs from_utc, until_utc or both",
            { Kind: Schedule.Continuous or Schedule.Span, Minutes: not null } =>
                "minutes belongs to an hourly or nightly schedule",
            { Kind: not Schedule.Hourly, AtMinute: not null } => "at_minute belongs to an hourly schedule",
            { Kind: not Schedule.Nightly, At: not null } => "at belongs to a nightly schedule",
            { Kind: Schedule.Hourly, Minutes: not (>= 1 and < 60) } => "an hourly schedule needs minutes from 1 to 59",
            { AtMinute: < 0 or > 59 } => "at_minute takes 0 to 59",
            { Kind: Schedule.Nightly, Minutes: not (>= 1 and < 1440) } =>
                "a nightly schedule needs minutes from 1 to 1439",
            { Kind: Schedule.Nightly } when schedule.SecondOfDay() is null =>
                "a nightly schedule needs at, a time from 00:00 to 23:59",
            { Kind: Schedule.Nightly, Zone: null } => "a nightly schedule needs a zone, such as Europe/Berlin",
            { Zone.Length: 0 or > 64 } => "zone takes a name such as Europe/Berlin",
            _ => null,
        };

    /// <summary>The local time at which a nightly recording starts.</summary>
    public static int? SecondOfDay(this Schedule schedule) =>
        TimeOnly.TryParseExact(schedule.At, "H:mm", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time.Hour * 3600 + time.Minute * 60
            : null;

    /// <summary>A valid schedule in words.</summary>
    public static string Summary(this Schedule schedule) =>
        schedule.Kind switch
        {
            Schedule.Hourly => $"{schedule.Minutes} min every hour, from minute {schedule.AtMinute ?? 0} (UTC)",
            Schedule.Nightly => $"nightly at {schedule.At} {schedule.Zone} for {Length(schedule.Minutes ?? 0)}",
            _ => "continuous",
        }
        + Limit("from", schedule.FromUtc)
        + Limit("until", schedule.UntilUtc);

    private static string Length(int minutes) => minutes % 60 == 0 ? $"{minutes / 60} h" : $"{minutes} min";

    private static string Limit(string word, UtcTime? time) =>
        time is { } given ? $", {word} {given.ToString().Replace(".000000", "")}" : "";

    // The fault goes into the node's health, whose size is limited.
    private static string? Shortened(string? text) => text is { Length: > 40 } ? text[..40] : text;
}
