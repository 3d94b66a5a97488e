using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Cli.Input.Data;

/// <summary>Reads a column of dates or clock times as the seconds since its first row.</summary>
internal static partial class TimeColumn
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const string Month = @"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?";
    private const string Date = "(?:(?<year>[0-9]{4})(?<mark>[-/.])(?<month>[0-9]{1,2})\\k<mark>(?<day>[0-9]{1,2})"
        + "|(?<first>[0-9]{1,2})(?<mark>[-/.])(?<second>[0-9]{1,2})\\k<mark>(?<year>[0-9]{4}|[0-9]{2})"
        + $"|(?<day>[0-9]{{1,2}})[- ](?<name>{Month})[- ](?<year>[0-9]{{4}}|[0-9]{{2}})"
        + $"|(?<name>{Month}) (?<day>[0-9]{{1,2}}),? (?<year>[0-9]{{4}}))";

    private const string Clock = "(?<h>[0-9]{1,5}):(?<m>[0-5][0-9])(?::(?<s>[0-5][0-9]))?(?<fraction>[.,][0-9]{1,20})?"
        + @" ?(?<half>[AP]M)? ?(?<zone>Z|UTC|GMT|[-+][0-9]{2}(?::?[0-9]{2})?)?";

    private const decimal Day = 86_400;

    public static bool LooksLikeOne(string cell) => cell.Length is >= 4 and < 50 && Time().IsMatch(cell);

    /// <summary>
    /// The seconds for each row, NaN where its cell is empty; and the text of the first. A clock time takes its date
    /// from the column before it, if that holds one.
    /// </summary>
    /// <exception cref="ArgumentException">A cell is no time, or the column can be read in two ways.</exception>
    public static (double[] Seconds, string Origin) Read(TextTable table, List<TextRow> rows, int column, string title)
    {
        var filled = rows.FindAll(row => !TextTable.IsMissing(row[column]));
        bool takesDate = filled.TrueForAll(row => !HasDate(Time().Match(row[column]))
            && Time().Match(row[column - 1]) is { Success: true } before && !before.Groups["h"].Success);
        string TextOf(TextRow row) => takesDate ? $"{row[column - 1]} {row[column]}" : row[column];
        ArgumentException Fault(int i, string cause) =>
            table.Fault(filled[i], $"{Excerpt.Quote(title)} is {Excerpt.Quote(TextOf(filled[i]))}, {cause}.");

        var times = filled.ConvertAll(row => Time().Match(TextOf(row)));
        if (times.FindIndex(time => !time.Success || Form(time) != Form(times[0])) is >= 0 and int odd)
            throw Fault(odd, $"which is not a time like the {Excerpt.Quote(TextOf(filled[0]))} above it");
        var seconds = HasDate(times[0]) ? Dated(times, Fault) : Undated(times, Fault);
        var byLine = filled.Zip(seconds).ToDictionary(pair => pair.First.Line, pair => pair.Second - seconds[0]);
        return ([.. rows.Select(row => byLine.TryGetValue(row.Line, out decimal since) ? (double)since : double.NaN)],
            TextOf(filled[0]));
    }

    private static bool HasDate(Match time) => time.Groups["year"].Success;

    private static (bool, bool) Form(Match time) => (HasDate(time), time.Groups["zone"].Success);

    /// <summary>The day or the month may be first. The column must settle that, if it matters.</summary>
    private static decimal[] Dated(List<Match> times, Func<int, string, ArgumentException> fault)
    {
        decimal?[] dayFirst = [.. times.Select(time => Instant(time, isDayFirst: true))];
        decimal?[] monthFirst = [.. times.Select(time => Instant(time, time.Groups["mark"].Value == "."))];
        int bad = Array.IndexOf(dayFirst, null), otherBad = Array.IndexOf(monthFirst, null);
        if (bad >= 0 && otherBad >= 0) throw fault(Math.Max(bad, otherBad), "which is no date like those above it");
        int differs = Enumerable.Range(0, bad < 0 && otherBad < 0 ? times.Count : 0)
            .FirstOrDefault(i => dayFirst[i] - dayFirst[0] != monthFirst[i] - monthFirst[0], -1);
        return differs < 0
            ? [.. (bad < 0 ? dayFirst : monthFirst).OfType<decimal>()]
            : throw fault(differs, "in which the day or the month may be first. Write dates as 2024-03-05");
    }

    /// <summary>A clock that falls by more than half a day has passed midnight.</summary>
    private static decimal[] Undated(List<Match> times, Func<int, string, ArgumentException> fault)
    {
        decimal[] seconds = [.. times.Select(SecondsOfDay)];
        if (times.FindIndex(time => Number(time, "h") > 23 && IsShort(time)) is >= 0 and int unclear)
            throw fault(unclear, "which may be hours or minutes. Write times as h:mm:ss");
        bool isClock = times.TrueForAll(time => !IsMinutes(time)) && seconds.Max() < Day;
        decimal days = 0;
        for (int i = 1; i < seconds.Length; i++)
        {
            if (isClock && seconds[i - 1] - (seconds[i] + days) > Day / 2) days += Day;
            seconds[i] += days;
            if (seconds[i] < seconds[i - 1])
                throw fault(i, "which may be earlier than the row above or on a later day. Add the dates");
        }

        return seconds;

        static bool IsShort(Match time) => !time.Groups["s"].Success && !IsMinutes(time);
    }

    /// <summary>A stopwatch's 1:23.5 is minutes and seconds.</summary>
    private static bool IsMinutes(Match time) => !time.Groups["s"].Success && time.Groups["fraction"].Success;

    private static decimal? Instant(Match time, bool isDayFirst)
    {
        int year = Number(time, "year"), day = Number(time, "day"), month = Number(time, "month");
        if (time.Groups["year"].Length == 2) year = CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year);
        if (time.Groups["first"].Success)
        {
            (day, month) = (Number(time, "first"), Number(time, "second"));
            if (!isDayFirst) (day, month) = (month, day);
        }

        if (time.Groups["name"] is { Success: true } name)
            month = DateTime.ParseExact(name.Value[..3], "MMM", CultureInfo.InvariantCulture).Month;
        bool isValid = year > 0 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            && Number(time, "h") <= 24 && !IsMinutes(time);
        return isValid ? (new DateOnly(year, month, day).DayNumber * Day) + SecondsOfDay(time) : null;
    }

    private static decimal SecondsOfDay(Match time)
    {
        int hours = Number(time, "h"), minutes = Number(time, "m");
        string digits = time.Groups["fraction"].Value.TrimStart('.', ',');
        decimal fraction = decimal.Parse($"0.{digits}0", CultureInfo.InvariantCulture);
        if (IsMinutes(time)) return (60 * hours) + minutes + fraction;
        if (time.Groups["half"].Value is [var half, _]) hours = (hours % 12) + (half is 'p' or 'P' ? 12 : 0);
        if (time.Groups["zone"].Value.Replace(":", "") is [('+' or '-') and var sign, .. var offset])
        {
            int ahead = int.Parse(offset.PadRight(4, '0'), CultureInfo.InvariantCulture);
            minutes -= (sign == '+' ? 1 : -1) * ((60 * (ahead / 100)) + (ahead % 100));
        }

        return (3600 * hours) + (60 * minutes) + Number(time, "s") + fraction;
    }

    private static int Number(Match time, string part) =>
        int.Parse("0" + time.Groups[part].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex($"^(?:{Date}(?:(?:T|,? +){Clock})?|{Clock})$", AnyCase)]
    private static partial Regex Time();
}
