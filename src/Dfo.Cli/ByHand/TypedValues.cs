using Dfo.Goals;
using Dfo.Text;

namespace Dfo.Cli.ByHand;

/// <summary>
/// Reads the values that follow <c>dfo tell</c>: numbers in the outputs' order, or NAME=VALUE for each.
/// </summary>
internal static class TypedValues
{
    /// <exception cref="ArgumentException">A value is missing, surplus or no finite number.</exception>
    public static Outcome Read(string[] words, GoalStatement goal)
    {
        var layout = goal.Layout;
        string[] names = goal.IsOneNumber ? ["f"] : layout.Names;
        string wanted = $"The outputs are {Listing.Of(goal.IsOneNumber ? names : layout.Declared)}.";
        if (words.Length == 0) throw new ArgumentException($"Give the values, or --failed REASON. {wanted}");
        if (!words.Any(word => word.Contains('='))) return Outcome.OfOutputs(words.Select(Number));

        var lists = new double[names.Length][];
        foreach (string word in words)
        {
            if (word.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var text])
                throw new ArgumentException($"Name every value or none: {Excerpt.Quote(word)} has no NAME=. {wanted}");
            int k = goal.HasUnnamedOutput && name == layout.Names[0] ? 0 : Array.IndexOf(names, name);
            if (k < 0)
            {
                throw new ArgumentException(
                    $"There is no output {Excerpt.Quote(name)}. {wanted}{Suggestion.For(name, names)}");
            }

            if (lists[k] is not null) throw new ArgumentException($"{name} is given twice.");
            lists[k] = layout.IsList(k) ? [.. text.Split(',').Select(Number)] : [Number(text)];
        }

        return Array.IndexOf(lists, null) is >= 0 and int missing
            ? throw new ArgumentException($"{names[missing]} is missing. {wanted}")
            : Outcome.OfLists(lists);
    }

    private static double Number(string text) =>
        !NumberText.TryParse(text, out double value) ? throw new ArgumentException(
            $"{Excerpt.Quote(text)} is not a number."
            + (text.Contains(',') ? " Use a decimal point, and spaces between values." : ""))
        : double.IsFinite(value) ? value
        : throw new ArgumentException($"{Excerpt.Quote(text)} is not finite. For a failure, give --failed REASON.");
}
