using Dfo.Spaces;

namespace Dfo.Running;

/// <summary>The rows of a resumed history that the algorithm has not yet asked for again, in their order.</summary>
internal sealed class Replay(IReadOnlyList<EvaluatedPoint> recorded)
{
    private readonly Dictionary<int, EvaluatedPoint> byNumber = recorded.ToDictionary(row => row.Number);
    private readonly HashSet<double[]> points = new(recorded.Select(row => row.Point), PointComparer.Instance);
    private int first;

    public int Count => byNumber.Count;

    /// <summary>The first of the rows that remain.</summary>
    public EvaluatedPoint Next
    {
        get
        {
            while (!Has(recorded[first].Number)) first++;
            return recorded[first];
        }
    }

    public bool Has(int number) => byNumber.ContainsKey(number);

    /// <summary>Whether the history has another point under this trial's number, or its point under another.</summary>
    public bool Contradicts(Trial trial) => byNumber.TryGetValue(trial.Number, out var row)
        ? !PointComparer.Instance.Equals(row.Point, trial.Point)
        : points.Contains(trial.Point);

    public EvaluatedPoint? Take(Trial trial) => Remove(trial.Number);

    public List<EvaluatedPoint> TakeThrough(int number)
    {
        List<EvaluatedPoint> rows = [];
        while (Count > 0 && Next.Number <= number) rows.Add(Remove(Next.Number)!);
        return rows;
    }

    private EvaluatedPoint? Remove(int number)
    {
        if (byNumber.Remove(number, out var row)) points.Remove(row.Point);
        return row;
    }
}
