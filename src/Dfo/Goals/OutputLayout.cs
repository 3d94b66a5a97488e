using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Goals;

/// <summary>The names of the outputs, and where each one's numbers stand among all of them.</summary>
internal sealed partial class OutputLayout
{
    /// <summary>All outputs of a run stay in memory: at this many, a thousand evaluations take 800 MB.</summary>
    public const int MostNumbers = 100_000;

    private const int Open = -1;

    private readonly bool[] isList;
    private int[] lengths;

    /// <param name="declared">
    /// Such as mass, stress[12], or stress[] for a length that the first evaluation shows.
    /// </param>
    /// <exception cref="ArgumentException">A name is empty or repeated, or there are too many numbers.</exception>
    public OutputLayout(IEnumerable<string> declared)
    {
        Declared = [.. declared.Take(MostNumbers + 1)];
        Require(Declared.Length);
        var parts = Array.ConvertAll(Declared, text => Declaration().Match(text?.Trim() ?? ""));
        Names = Array.ConvertAll(parts, part => part.Groups[1].Value);
        isList = Array.ConvertAll(parts, part => part.Groups[2].Success);
        lengths = Array.ConvertAll(parts, part => !part.Groups[2].Success ? 1
            : part.Groups[2].Length == 0 ? Open
            : (int)Math.Min(double.Parse(part.Groups[2].Value, CultureInfo.InvariantCulture), MostNumbers + 1));
        HashSet<string> seen = [];
        foreach (var (k, name) in Names.Index())
        {
            if (name.Length == 0) throw new ArgumentException($"Output {k + 1} has an empty name.");
            if (!seen.Add(name)) throw new ArgumentException($"Two outputs are named {Excerpt.Quote(name)}.");
            if (lengths[k] == 0) throw new ArgumentException($"The list {Excerpt.Quote(name)} has no members.");
        }

        Require(lengths.Sum(length => (long)Math.Abs(length)));

        static void Require(long count)
        {
            if (count > MostNumbers)
                throw new ArgumentException($"There are more outputs than the limit, {MostNumbers}.");
        }
    }

    public string[] Declared { get; }

    public string[] Names { get; }

    /// <summary>How many numbers each output has. Until all are known, an open list counts as one.</summary>
    public int[] Lengths => IsKnown ? lengths : Array.ConvertAll(lengths, Math.Abs);

    public bool IsKnown => !lengths.Contains(Open);

    public bool IsList(int output) => isList[output];

    public bool IsOpen(int output) => lengths[output] == Open;

    /// <summary>A name for each number: mass, stress[1], stress[2].</summary>
    public IEnumerable<string> Titles() => Lengths.SelectMany((length, k) =>
        isList[k] ? Enumerable.Range(1, length).Select(member => $"{Names[k]}[{member}]") : [Names[k]]);

    /// <summary>Why these numbers do not fit, or null. The first that do fix the lengths of open lists.</summary>
    public string? Admit(double[] values, int[]? given)
    {
        if (given?.Length != lengths.Length) given = null;
        int open = lengths.Count(Open), spare = values.Length - lengths.Sum(length => Math.Max(0, length));
        if (given is null && open > 1) return "with several lists, all but one need their length, as in stress[12]";
        int[] found = given ?? (open == 0 ? lengths : Array.ConvertAll(lengths, one => one == Open ? spare : one));
        for (int k = 0; k < found.Length; k++)
        {
            if (found[k] < 1) return $"{Names[k]} is missing";
            if (lengths[k] != Open && found[k] != lengths[k])
                return $"{Names[k]} has {found[k]} numbers, not {lengths[k]}";
        }

        if (values.Length > MostNumbers) return $"there are {values.Length} outputs; the limit is {MostNumbers}";
        if (open == 0 && spare != 0)
        {
            string count = $"there {(values.Length == 1 ? "was 1 output" : $"were {values.Length} outputs")}, "
                + $"not {values.Length - spare}";
            return spare < 0 ? $"{count}: {Titles().ElementAt(values.Length)} is missing" : count;
        }

        var before = lengths;
        lengths = found;
        int bad = Array.FindIndex(values, value => !double.IsFinite(value));
        if (bad < 0) return null;
        string fault = FormattableString.Invariant($"{Titles().ElementAt(bad)} was {values[bad]}");
        lengths = before;
        return fault;
    }

    [GeneratedRegex(@"^(.*?)(?:\[([0-9]*)\])?$", RegexOptions.Singleline)]
    private static partial Regex Declaration();
}
