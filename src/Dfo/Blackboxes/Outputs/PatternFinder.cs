using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Finds the outputs that have patterns.</summary>
internal sealed partial class PatternFinder(Reading[] readings) : TextWindow
{
    // Where each pattern's last match ended, which may be past the limit of its window.
    private readonly long[] positions = new long[readings.Length];

    protected override void Scan(int from, int limit)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            try
            {
                positions[i] = Offset + Scan(readings[i], (int)Math.Max(from, positions[i] - Offset), limit);
            }
            catch (RegexMatchTimeoutException)
            {
                readings[i].Fail(UserPattern.TooSlow(readings[i].Output.PatternInWords));
            }
        }
    }

    private int Scan(Reading reading, int from, int limit)
    {
        RestartClock();
        while (reading.WantsMore && Next(reading.Output.Pattern!, from, limit) is { } match)
        {
            from = match.Index + Math.Max(1, match.Length);
            if (match.Length == 0) continue;
            var value = UserPattern.ValueOf(match);
            int index = value.Success ? value.Index : match.Index;
            var rest = value.Success ? RestOfLine(index + value.Length) : [];
            int overhang = PrintedNumber.Overhang(value.ValueSpan, rest);
            if (overhang > 0 && IsExpected(reading.Output.Pattern!, match, value, rest)) overhang = 0;
            reading.Add(
                Text.AsSpan(index, value.Length + overhang), LineAt(index), reading.KeepsLines ? LineAround(index) : "",
                rest[overhang..]);
        }

        return from;
    }

    /// <summary>A pattern that spells out what follows its number, as in (\d+)ms, has made that a constant.</summary>
    private static bool IsExpected(Regex pattern, Match match, Group value, ReadOnlySpan<char> rest)
    {
        bool goesOn = match.Index + match.Length > value.Index + value.Length;
        return goesOn && rest.TrimStart() is [var next, ..]
            && Literal().Matches(pattern.ToString()).Any(literal => literal.Groups[1].ValueSpan[^1] == next);
    }

    private ReadOnlySpan<char> RestOfLine(int index)
    {
        var rest = Text.AsSpan(index, Math.Min(Text.Length - index, PrintedNumber.Reach));
        return rest.IndexOf('\n') is >= 0 and int end ? rest[..end] : rest;
    }

    private ReadOnlySpan<char> LineAround(int index)
    {
        int start = Math.Max(0, index - 120), end = Math.Min(Text.Length, index + 120);
        int rest = Text.AsSpan(index..end).IndexOf('\n');
        return Text.AsSpan((start + Text.AsSpan(start..index).LastIndexOf('\n') + 1)..(rest < 0 ? end : index + rest));
    }

    // The first character after a group and any spaces, if it stands for itself and is not optional.
    [GeneratedRegex(@"\)(?:(?: |\\s)[*+?]?)*(\\\W|[^\\.\[()|*+?{^$ ])(?![?*])")]
    private static partial Regex Literal();
}
