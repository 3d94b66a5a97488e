namespace Dfo.Trials.History;

/// <summary>A small history beside the real one, for the rows that it could not take when they were paid for.</summary>
internal static class Spare
{
    public static string PathBeside(string history) => history + ".dfo.spare";

    public static void Keep(string history, byte[] header, byte[] row)
    {
        string path = PathBeside(history);
        bool isNew = new FileInfo(path) is not { Exists: true, Length: > 0 };
        DurableFile.Append(path, isNew ? [.. header, .. row] : row, FileMode.OpenOrCreate, isLastCopy: true);
    }

    /// <summary>The history with the rows that only its spare file has.</summary>
    public static StoredHistory AddTo(StoredHistory history, string path)
    {
        string spare = PathBeside(path);
        if (!File.Exists(spare) || HistoryText.Read(spare) is not { } text) return history;
        var kept = HistoryReader.Parse(text, notes: null, history.Columns);

        // Other columns are those of a format that the history has left since, taking these rows with it.
        return HistoryFormat.Header(kept.Columns).SequenceEqual(HistoryFormat.Header(history.Columns))
            ? history with
            {
                Points = [.. history.Points.UnionBy(kept.Points, point => point.Number).OrderBy(point => point.Number)],
                Order = [.. history.Order.Union(kept.Order)],
            }
            : history;
    }
}
