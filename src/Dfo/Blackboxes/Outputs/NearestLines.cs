using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>
/// The few lines that share most with the words of a pattern or a name, to show a person whose pattern found nothing.
/// Among equals those with a digit come first, then the earlier.
/// </summary>
internal sealed partial class NearestLines(string sought) : LineSplitter
{
    private const int Kept = 3, Longest = 200;

    // Runs of three letters survive a typo, another case and other spacing.
    private readonly string[] pieces = [.. Word().Matches(Syntax().Replace(sought, " "))
        .SelectMany(word => Enumerable.Range(0, Math.Max(1, word.Length - 2))
            .Select(start => word.Value.Substring(start, Math.Min(3, word.Length))))
        .Distinct(StringComparer.OrdinalIgnoreCase).Take(40)];

    private readonly List<(int Score, long Line, string Text)> best = [];

    public (long Line, string Text)[] Best =>
        [.. best.Where(line => 2 * line.Score >= best[0].Score).Select(line => (line.Line, line.Text)).Order()];

    protected override void Read(ReadOnlySpan<char> line, long number)
    {
        if (line.IsEmpty) return;
        line = line[..Math.Min(line.Length, Longest)];
        int score = line.ContainsAnyInRange('0', '9') ? 1 : 0;
        foreach (string piece in pieces) score += line.Contains(piece, StringComparison.OrdinalIgnoreCase) ? 4 : 0;
        int place = best.Count;
        while (place > 0 && best[place - 1].Score < score) place--;
        if (place == Kept) return;
        best.Insert(place, (score, number, line.ToString()));
        if (best.Count > Kept) best.RemoveAt(Kept);
    }

    [GeneratedRegex(@"\\.|\[[^\]]*\]|\(\?P?<\w+>|\(\?\w+[:)]|\{[0-9,]*\}")]
    private static partial Regex Syntax();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
