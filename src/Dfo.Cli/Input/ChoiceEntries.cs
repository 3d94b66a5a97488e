using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>Puts numbers in the places that choices have in a typed vector.</summary>
internal static class ChoiceEntries
{
    /// <summary>A point names labels, which become their indices.</summary>
    /// <exception cref="ArgumentException">A label is unknown, or the point is not a list of them all.</exception>
    public static string Indexed(string text, string flag, PointLabels labels, IReadOnlyList<string>? names)
    {
        if (!labels.Any) return text;
        string[] parts = Split(text);
        int n = names?.Count ?? Math.Max(parts.Length, labels.Places.Max() + 1);
        return parts.Length == n
            ? string.Join(',', parts.Select((part, i) =>
                labels[i] is { } choice ? $"{choice.IndexOf(part, names?[i] ?? $"x{i + 1}")}" : part))
            : throw new ArgumentException($"{flag} must list {n} entries, with a label for each choice.");
    }

    /// <summary>Among bounds or scales anything may stand in a choice's place, or the place may be left out.</summary>
    public static string PassedOver(string text, PointLabels labels, int n)
    {
        List<string> parts = [.. Split(text)];
        if (!labels.Any || parts.Count == 1) return text;
        bool isLeftOut = parts.Count == n - labels.Places.Count();
        if (!isLeftOut && parts.Count != n) return text;
        foreach (int place in labels.Places)
        {
            if (isLeftOut) parts.Insert(place, "1");
            else parts[place] = "1";
        }

        return string.Join(',', parts);
    }

    private static string[] Split(string text) => text.Split(',', StringSplitOptions.TrimEntries);
}
