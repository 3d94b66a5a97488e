using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Cli.Input.Nomad;

/// <summary>One line of a NOMAD parameter file: a key in capitals, and its words.</summary>
internal sealed partial record NomadLine(string Source, int Number, string Key, string[] Words)
{
    /// <summary>The only word.</summary>
    public string Word =>
        Words is [{ Length: > 0 } word] ? word : throw Needs("one value; put a name with spaces in quotes");

    public bool IsOn => Word.ToUpperInvariant() switch
    {
        "YES" or "Y" or "TRUE" or "T" or "1" => true,
        "NO" or "N" or "FALSE" or "F" or "0" => false,
        _ => throw Needs("yes or no"),
    };

    /// <summary>A count, or null where NOMAD means no limit.</summary>
    public int? Count => Value(Word) switch
    {
        double.NaN or -1 => null,
        >= 1 and var count when double.IsInteger(count) => (int)Math.Min(count, int.MaxValue),
        _ => throw Needs("a whole number above 0"),
    };

    /// <summary>The words inside the brackets, or null if there are none.</summary>
    public string[]? Vector => Words switch
    {
        ["(", .. var inside, ")"] => inside,
        ["[", .. var inside, "]"] => inside,
        ["(" or "[", ..] => throw Needs("its closing bracket on the same line"),
        _ => null,
    };

    public static List<NomadLine> Parse(string text, string source)
    {
        List<NomadLine> lines = [];
        foreach (var (index, content) in text.Split('\n').Index())
        {
            string[] words = [.. Token().Matches(content).TakeWhile(match => match.Value != "#")
                .Select(match => match.Groups["quoted"] is { Success: true } quoted ? quoted.Value : match.Value)];
            if (words.Length == 0) continue;
            var line = new NomadLine(source, index + 1, words[0].ToUpperInvariant(), words[1..]);
            if (!KeyName().IsMatch(line.Key) || line.Words is ["=" or ":", ..])
                throw line.Fault($"{Excerpt.Quote(content.Trim())} is not a key followed by a space and its values");
            if (words.Any(word => word is "\"" or "'")) throw line.Fault("a quote is never closed");
            if (content.Split('#')[0].AsSpan().ContainsAny("“”‘’„")) throw line.Fault("use straight quotes");
            lines.Add(line);
        }

        return lines;
    }

    public ArgumentException Fault(string cause) =>
        new($"{Source}, line {Number}: {cause}{(cause[^1] is '.' or '?' ? "" : ".")}");

    public ArgumentException Needs(string what) => Fault($"{Key} needs {what}");

    /// <summary>A number; NaN for what NOMAD takes as undefined, which includes the infinities.</summary>
    public double Value(string word) =>
        word == "-" ? double.NaN
        : NumberText.TryParse(word, out double value) ? (double.IsFinite(value) ? value : double.NaN)
        : throw Fault($"{Excerpt.Quote(word)} in {Key} is not a number"
            + (word.Contains(',') ? "; use decimal points, and spaces between numbers" : ""));

    /// <summary>
    /// The variables that <c>*</c>, <c>i</c> or <c>i-j</c> stands for, from 0; null for any other word.
    /// </summary>
    public IEnumerable<int>? Indices(string word, int n)
    {
        if (word == "*") return Enumerable.Range(0, n);
        if (IndexRange().Match(word) is not { Success: true } match) return null;
        int first = Index(match.Groups[1].Value), last = match.Groups[2].Success ? Index(match.Groups[2].Value) : first;
        return first <= last && last < n
            ? Enumerable.Range(first, last - first + 1)
            : throw Fault($"{Excerpt.Quote(word)} is not among the variables, which NOMAD counts from 0 to {n - 1}");

        static int Index(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);
    }

    /// <summary>The word that a vector, or indices and one word, give to each variable that they mention.</summary>
    public IEnumerable<(int Index, string Word)> Assignments(int n)
    {
        if (Vector is { } vector)
            return vector.Length == n ? vector.Index() : throw Needs($"{n} values, not {vector.Length}");
        string[] words = Words is [['*', _, ..] joined] ? ["*", joined[1..]] : Words;
        return words is [var range, var word] && Indices(range, n) is { } indices
            ? indices.Select(index => (index, word))
            : throw Needs($"{n} values in ( ), or one value after * or an index or a range such as 0-{n - 1}");
    }

    [GeneratedRegex("""(["'])(?<quoted>.*?)\1|[()\[\]#"']|[^\s()\[\]#"']+""")]
    private static partial Regex Token();

    [GeneratedRegex("^[A-Z][A-Z0-9_]*$")]
    private static partial Regex KeyName();

    [GeneratedRegex("^([0-9]{1,9})(?:-([0-9]{1,9}))?$")]
    private static partial Regex IndexRange();
}
