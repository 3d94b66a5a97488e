using System.Buffers;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Lines that hold only numbers, as programs print them.</summary>
internal static partial class NumberRow
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(" \t,;");
    private static readonly SearchValues<char> Starts = SearchValues.Create("0123456789+-.−–*nNiI∞");

    /// <summary>
    /// Whether the line holds only numbers, which then replace the list's. Brackets may enclose them. Fortran's stars
    /// for a field that overflowed count as NaN beside other numbers, so that such a row is never passed over.
    /// </summary>
    public static bool TrySplit(ReadOnlySpan<char> line, List<double> numbers)
    {
        numbers.Clear();
        if (line is ['[', .., ']'] or ['(', .., ')']) line = line[1..^1].Trim();
        if (line.IsEmpty || !Starts.Contains(line[0])) return false;
        if (line.Contains(',') && (EmptyField().IsMatch(line) || HasDecimalCommas(line))) return false;
        int stars = 0;
        foreach (var range in line.SplitAny(Separators))
        {
            var field = line[range];
            if (field.IsEmpty) continue;
            double value = double.NaN;
            if (field.Length > 3 && !field.ContainsAnyExcept('*')) stars++;
            else if (!Starts.Contains(field[0])) return false;
            else if (!PrintedNumber.TryParse(field, out value))
            {
                if (!TrySplitFused(field, numbers)) return false;
                continue;
            }

            numbers.Add(value);
        }

        return numbers.Count > stars;
    }

    /// <summary>As in "1,5 2,25" or "1,5;2,25", where something else already separates the fields.</summary>
    public static bool HasDecimalCommas(ReadOnlySpan<char> line) =>
        !line.Contains('.') && CommaInNumber().IsMatch(line) && OtherSeparator().IsMatch(line);

    /// <summary>Whether the line is a row of numbers that cannot be read, as when fields have run together.</summary>
    public static bool IsDamaged(ReadOnlySpan<char> line) => Damaged().IsMatch(line);

    /// <summary>Whether Fortran's stars for a field that overflowed touch the number beside them.</summary>
    public static bool HasFusedStars(ReadOnlySpan<char> line) =>
        line.Contains("***", StringComparison.Ordinal) && IsDamaged(line) && FusedStars().IsMatch(line);

    /// <summary>The number in a field, counted from 0, if all before it are numbers too; else NaN.</summary>
    public static double Field(ReadOnlySpan<char> line, int index)
    {
        foreach (var range in line.SplitAny(Separators))
        {
            if (line[range].IsEmpty) continue;
            if (!PrintedNumber.TryParse(line[range], out double value)) break;
            if (index-- == 0) return value;
        }

        return double.NaN;
    }

    /// <summary>In columns of fixed width a minus sign may take the place of the space between two numbers.</summary>
    private static bool TrySplitFused(ReadOnlySpan<char> field, List<double> numbers)
    {
        if (!field.Contains('.')) return false;
        int count = 0;
        foreach (var range in BeforeMinus().EnumerateSplits(field))
        {
            if (!PrintedNumber.TryParse(field[range], out double value)) return false;
            numbers.Add(value);
            count++;
        }

        return count > 1;
    }

    [GeneratedRegex(@"(?<=[0-9.])(?=-[0-9]*\.)")]
    private static partial Regex BeforeMinus();

    // It starts like a number, has a decimal point, and has no word, clock time or percentage.
    [GeneratedRegex(@"^(?=.*[0-9]\.|.*\.[0-9])[-+−.0-9*](?!.*(?:\p{L}{4}|[:%]|\s\p{L}{2}))")]
    private static partial Regex Damaged();

    [GeneratedRegex(@"[0-9.]\*{3}|\*{3}[-0-9.]")]
    private static partial Regex FusedStars();

    [GeneratedRegex(@",\s*,")]
    private static partial Regex EmptyField();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInNumber();

    [GeneratedRegex(@"[0-9][ \t;]+[-+]?[0-9]")]
    private static partial Regex OtherSeparator();
}
