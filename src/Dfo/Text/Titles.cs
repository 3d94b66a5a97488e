using System.Text.RegularExpressions;

namespace Dfo.Text;

/// <summary>Finds names among the titles of a table's columns or the labels of its rows.</summary>
internal static partial class Titles
{
    /// <summary>The title without a unit in brackets: "t" for "t (s)" and "t [s]".</summary>
    public static string WithoutUnit(string title) => Unit().Replace(title, "");

    /// <summary>The titles that fit the name best: exactly, else without a unit, else in any letter case.</summary>
    public static int[] Find(IReadOnlyList<string> titles, string name)
    {
        Func<string, bool>[] rules =
        [
            title => title == name,
            title => WithoutUnit(title) == name,
            title => title.Equals(name, StringComparison.OrdinalIgnoreCase)
                || WithoutUnit(title).Equals(name, StringComparison.OrdinalIgnoreCase),
        ];
        return rules.Select(fits => Enumerable.Range(0, titles.Count).Where(i => fits(titles[i])).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
    }

    /// <summary>
    /// Where each variable stands, by whichever of the candidate lists of titles names most of them. Without any name
    /// the variables stand in order.
    /// </summary>
    /// <exception cref="ArgumentException">Only some of the variables are named.</exception>
    public static int[] Order(
        IEnumerable<string[]> candidates, IReadOnlyList<string> names, string source, Action<string>? warn)
    {
        int[] inOrder = [.. Enumerable.Range(0, names.Count)];
        var (titles, places) = candidates.Where(row => row.Length == names.Count)
            .Select(row => (row, places: Places(row, names))).DefaultIfEmpty(([], []))
            .MaxBy(match => match.places.Count(place => place >= 0));
        if (titles.Length == 0) return inOrder;
        if (!places.Contains(-1) && places.Distinct().Count() == names.Count) return places;

        // Titles x0, x1, … are our x1, x2, … counted from 0.
        bool unnamed = names.SequenceEqual(Numbered(names.Count));
        if (unnamed && Places(titles, [.. inOrder.Select(i => $"x{i}")]) is var fromZero && !fromZero.Contains(-1))
            return fromZero;
        string shown = Excerpt.Quote(string.Join(",", titles), 100);
        string wanted = Excerpt.Quote(string.Join(",", names), 100);
        if (places.Any(place => place >= 0))
        {
            throw new ArgumentException(
                $"{source}: the titles {shown} name only some of the variables {wanted}. Name each once, or none.");
        }

        if (!unnamed)
            warn?.Invoke($"{source}: the titles {shown} name no variable, so it is read in the order {wanted}.");
        return inOrder;
    }

    public static bool NameAny(string[] titles, IReadOnlyList<string> names) =>
        Places(titles, names).Any(place => place >= 0);

    /// <summary>What variables are called if the user does not name them.</summary>
    public static string[] Numbered(int count) => [.. Enumerable.Range(1, count).Select(i => $"x{i}")];

    // By lookup, since a vector may have millions of entries.
    private static int[] Places(string[] titles, IReadOnlyList<string> names)
    {
        var exact = titles.Index().ToLookup(title => title.Item, title => title.Index);
        var loose = titles.Index()
            .ToLookup(title => WithoutUnit(title.Item), title => title.Index, StringComparer.OrdinalIgnoreCase);
        return [.. names.Select(name => exact[name].Concat(loose[name]).FirstOrDefault(-1))];
    }

    [GeneratedRegex(@"\s*(\([^()]*\)|\[[^\[\]]*\])$", RegexOptions.RightToLeft)]
    private static partial Regex Unit();
}
