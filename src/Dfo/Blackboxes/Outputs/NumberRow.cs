using System.Buffers;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Numbers as programs print them: alone, in rows, or with a unit behind.</summary>
internal static partial class NumberRow
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(" \t,;");
    private static readonly SearchValues<char> Starts = SearchValues.Create("0123456789+-.−–*nNiI∞");

    /// <summary>C's strtod prints at most 309 digits before the point, so a longer run is not one number.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        value = double.NaN;
        return text.Length <= 1000 && NumberText.TryParse(text, out value);
    }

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
            else if (!Starts.Contains(field[0]) || !TryParse(field, out value)) return false;
            numbers.Add(value);
        }

        return numbers.Count > stars;
    }

    /// <summary>As in "1,5 2,25" or "1,5;2,25", where something else already separates the fields.</summary>
    public static bool HasDecimalCommas(ReadOnlySpan<char> line) =>
        !line.Contains('.') && CommaInNumber().IsMatch(line) && OtherSeparator().IsMatch(line);

    /// <summary>
    /// The number with which the text starts, or a word that stands for a failed one; empty if there is neither.
    /// </summary>
    public static ReadOnlySpan<char> Leading(ReadOnlySpan<char> text)
    {
        foreach (var match in LeadingNumber().EnumerateMatches(text)) return text[..match.Length];
        return [];
    }

    [GeneratedRegex(@",\s*,")]
    private static partial Regex EmptyField();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInNumber();

    [GeneratedRegex(@"[0-9][ \t;]+[-+]?[0-9]")]
    private static partial Regex OtherSeparator();

    // "9,4" is kept whole, to be refused: read as 9 it would be a wrong value.
    [GeneratedRegex(
        @"^(?:[-+−–]?(?:[0-9]+,[0-9]+|[0-9]?\.[0-9]+[-+][1-3][0-9]{2}(?![0-9])|1\.#[a-z]+"
        + @"|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[edq][-+−]?[0-9]+)?|(?:nan|inf(?:inity)?)\b|∞)"
        + @"|\*{3,}|(?:null|none|n/a|failed|error|undefined)\b)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LeadingNumber();
}
