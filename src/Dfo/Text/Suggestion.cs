namespace Dfo.Text;

/// <summary>Finds what a mistyped word was meant to be.</summary>
internal static class Suggestion
{
    /// <summary>" Did you mean …?", or nothing if no known word is close.</summary>
    public static string For(string typed, IEnumerable<string> known, int? mostEdits = null)
    {
        string word = typed[..Math.Min(typed.Length, 64)].ToLowerInvariant();
        var (best, distance) = known.Select(candidate => (candidate, Distance(word, candidate.ToLowerInvariant())))
            .DefaultIfEmpty(("", int.MaxValue)).MinBy(pair => pair.Item2);
        mostEdits ??= Math.Max(1, (word.TrimStart('-').Length + 1) / 3);
        return distance <= mostEdits ? $" Did you mean {best}?" : "";
    }

    /// <summary>Edits, a swap of neighbours being one. A word that starts the other counts as one edit away.</summary>
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int substituted = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, substituted);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        var (shorter, longer) = a.Length < b.Length ? (a, b) : (b, a);
        bool isPrefix = shorter.TrimStart('-').Length >= 3 && longer.StartsWith(shorter, StringComparison.Ordinal);
        return Math.Min(edits[a.Length, b.Length], isPrefix ? 1 : int.MaxValue);
    }
}
