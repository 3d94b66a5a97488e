using Dfo.Text;
using static Dfo.Trials.History.HistoryColumns;

namespace Dfo.Trials.History;

/// <summary>
/// Takes a warm start from a history, whose outputs may be more than the run needs, or in another order.
/// </summary>
internal static class WarmHistory
{
    /// <param name="history">The history.</param>
    /// <param name="order">Where each of the run's variables stands among the history's.</param>
    /// <param name="outputs">
    /// The run's outputs as <see cref="HistoryColumns"/> has them; null for one unnamed number.
    /// </param>
    /// <param name="source">What messages call the history.</param>
    public static KnownPoint[] Points(StoredHistory history, int[] order, string[]? outputs, string source)
    {
        int[] chosen = Choose(history.Columns.Outputs, outputs, source);
        return [.. history.Points.Select(row =>
            new KnownPoint([.. order.Select(i => row.Point[i])], Pick(row.Outcome)))];

        Outcome Pick(Outcome outcome)
        {
            if (chosen.Length > 0 && outcome.Values.Length == 0) return outcome;
            var lists = new double[outcome.Lengths?.Length ?? outcome.Values.Length][];
            for (int k = 0, at = 0; k < lists.Length; at += lists[k++].Length)
                lists[k] = outcome.Values[at..(at + (outcome.Lengths?[k] ?? 1))];
            return Outcome.OfLists(Array.ConvertAll(chosen, k => lists[k]));
        }
    }

    private static int[] Choose(string[]? stored, string[]? wanted, string source)
    {
        // One number is the same whether it has a name or not.
        if ((stored is null or ["y1"] || wanted is null) && IsOneNumber(stored) && IsOneNumber(wanted)) return [0];
        var places = (stored ?? []).Index().DistinctBy(pair => pair.Item)
            .ToDictionary(pair => pair.Item, pair => pair.Index);
        if (wanted is not null && wanted.All(places.ContainsKey)) return Array.ConvertAll(wanted, name => places[name]);

        string held = stored is null ? "one number for each point"
            : stored is [] ? "no outputs"
            : $"the outputs {Excerpt.Quote(string.Join(", ", stored), 200)}";
        string needed = wanted is null
            ? "one unnamed number"
            : Excerpt.Quote(wanted.First(name => !places.ContainsKey(name)));
        throw new ArgumentException($"{source} holds {held}, and this run needs {needed}.");
    }
}
