namespace Dfo.Trials.History;

/// <summary>What <see cref="HistoryReader"/> found in a history.</summary>
/// <param name="Columns">The variables and outputs, in the order of each point's coordinates and values.</param>
/// <param name="Points">The complete rows, by rising number. A number is missing while its trial is in flight.</param>
/// <param name="Notes">Bounds, escapes and, once the run has ended, its result; null for a CSV file on its own.</param>
internal sealed record StoredHistory(HistoryColumns Columns, IReadOnlyList<EvaluatedPoint> Points, HistoryNotes? Notes)
{
    public string[] Names => Columns.Names;

    /// <summary>The rows' numbers, as they stand in the file.</summary>
    public IReadOnlyList<int> Order { get; init; } = [];
}
