namespace Dfo.Text;

/// <summary>Labels, and named numbers for each: the materials of a choice, or the conditions of the cases.</summary>
/// <param name="Labels">Users' text.</param>
/// <param name="Properties">By name, a number for each label.</param>
internal sealed record Catalogue(string[] Labels, Dictionary<string, double[]> Properties)
{
    public const int MostLabels = 10_000, LongestLabel = 200;

    /// <summary>A checked copy.</summary>
    /// <exception cref="ArgumentException">A label or a property is unfit.</exception>
    public static Catalogue Of(IEnumerable<string> labels, IEnumerable<KeyValuePair<string, double[]>>? properties)
    {
        ArgumentNullException.ThrowIfNull(labels);
        string[] all = [.. labels.Take(MostLabels + 1)];
        if (all.Length is 0 or > MostLabels)
            throw new ArgumentException($"There must be from 1 to {MostLabels} labels.");
        HashSet<string> seen = [];
        foreach (string label in all)
        {
            if (string.IsNullOrWhiteSpace(label)) throw new ArgumentException("A label is empty.");
            if (label.Length > LongestLabel || label != label.Trim() || label.Any(char.IsControl))
            {
                throw new ArgumentException($"The label {Excerpt.Quote(label)} must be one line of at most "
                    + $"{LongestLabel} characters, with no blank at either end.");
            }

            if (!seen.Add(label)) throw new ArgumentException($"The label {Excerpt.Quote(label)} stands twice.");
        }

        return new(all, (properties ?? []).ToDictionary(pair => pair.Key, pair =>
            pair.Value?.Length == all.Length && pair.Value.All(double.IsFinite)
                ? pair.Value.ToArray()
                : throw new ArgumentException(
                    $"{Excerpt.Quote(pair.Key)} needs a finite number for each of the {all.Length} labels.")));
    }

    /// <summary>The label's index.</summary>
    /// <exception cref="ArgumentException">There is no such label.</exception>
    public int IndexOf(string label, string owner) => Array.IndexOf(Labels, label) is >= 0 and int index
        ? index
        : throw new ArgumentException(Unknown(label, owner));

    public string Unknown(string label, string owner) =>
        $"{Excerpt.Quote(label)} is not a label of {Excerpt.OneLine(owner)}."
        + (Suggestion.For(label, Labels) is { Length: > 0 } near
            ? near
            : $" They are {Excerpt.Quote(string.Join(", ", Labels), 200)}.");
}
