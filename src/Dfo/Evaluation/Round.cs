namespace Dfo.Evaluation;

/// <summary>The trials that run side by side, in the order of their workers. One instance serves every round.</summary>
internal sealed class Round
{
    private readonly HashSet<double[]> userPoints = new(PointComparer.Instance);

    public int Count => Trials.Count;

    public List<Trial> Trials { get; } = [];

    /// <summary>Each trial's point in the variables that are searched.</summary>
    public List<double[]> Points { get; } = [];

    /// <summary>The trials that must be paid for.</summary>
    public List<Trial> Fresh { get; } = [];

    /// <summary>A row for each trial that the budget covers; null while it runs, or if it was interrupted.</summary>
    public List<EvaluatedPoint?> Rows { get; } = [];

    public bool Holds(double[] userPoint) => userPoints.Contains(userPoint);

    public void Add(Trial trial, double[] point)
    {
        Trials.Add(trial);
        Points.Add(point);
        userPoints.Add(trial.Point);
    }

    /// <summary>Takes recorded rows, which were paid for already, and fresh trials until the budget ends.</summary>
    /// <returns>How many of the leading trials that covers.</returns>
    public int Divide(Replay replay, int budget)
    {
        foreach (var trial in Trials)
        {
            var row = replay.Take(trial);
            if (row is null && Fresh.Count >= budget) break;
            if (row is null) Fresh.Add(trial);
            Rows.Add(row);
        }

        return Rows.Count;
    }

    public void Clear()
    {
        Trials.Clear();
        Points.Clear();
        Fresh.Clear();
        Rows.Clear();
        userPoints.Clear();
    }
}
