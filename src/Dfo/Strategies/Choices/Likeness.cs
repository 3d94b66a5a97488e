using Dfo.Text;

namespace Dfo.Strategies.Choices;

/// <summary>Orders a catalogue in a way that does not depend on how its user listed it.</summary>
internal static class Likeness
{
    /// <summary>
    /// The other labels: those whose properties are most like this one's first, and else by their text.
    /// </summary>
    public static IEnumerable<int> Order(Catalogue catalogue, int label)
    {
        // Ranks have no unit, and one extreme entry does not crowd the others together.
        int[][] ranks = [.. catalogue.Properties.Values.Select(values =>
        {
            double[] sorted = [.. values.Distinct().Order()];
            return Array.ConvertAll(values, value => Array.BinarySearch(sorted, value));
        })];
        return Enumerable.Range(0, catalogue.Labels.Length).Where(other => other != label)
            .OrderBy(other => ranks.Sum(rank => Math.Abs(rank[other] - rank[label])))
            .ThenBy(other => catalogue.Labels[other], StringComparer.Ordinal);
    }
}
