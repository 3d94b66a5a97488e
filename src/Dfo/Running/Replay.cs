using Dfo.Spaces;

namespace Dfo.Running;

/// <summary>The rows of a resumed history that the algorithm has not yet asked for again.</summary>
internal sealed class Replay
{
    private readonly SortedDictionary<int, EvaluatedPoint> byNumber = [];
    private readonly HashSet<double[]> points = new(PointComparer.Instance);

    public Replay(IEnumerable<EvaluatedPoint> recorded)
    {
        foreach (var row in recorded)
        {
            byNumber[row.Number] = row;
            points.Add(row.Point);
        }
    }

    public int Count => byNumber.Count;

    /// <summary>Whether the history has another point under this trial's number, or its point under another.</summary>
    public bool Contradicts(Trial trial) => byNumber.TryGetValue(trial.Number, out var row)
        ? !PointComparer.Instance.Equals(row.Point, trial.Point)
        : points.Contains(trial.Point);

    public EvaluatedPoint? Take(Trial trial) => Remove(trial.Number);

    public List<EvaluatedPoint> TakeThrough(int number)
    {
        List<EvaluatedPoint> rows = [.. byNumber.Values.TakeWhile(row => row.Number <= number)];
        foreach (var row in rows) Remove(row.Number);
        return rows;
    }

    private EvaluatedPoint? Remove(int number)
    {
        if (byNumber.Remove(number, out var row)) points.Remove(row.Point);
        return row;
    }
}
