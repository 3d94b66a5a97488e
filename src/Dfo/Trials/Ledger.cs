using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>
/// Every trial of a run, pending or done. Rows are only ever added, and the ledger knows no goal and no algorithm.
/// </summary>
internal sealed class Ledger
{
    private readonly List<EvaluatedPoint> known = [];
    private readonly List<EvaluatedPoint> paid = [];
    private readonly List<Trial> pending = [];
    private readonly HashSet<EvaluatedPoint> withdrawn = [];
    private readonly Dictionary<double[], double[]> substitutes = new(PointComparer.Instance);

    /// <summary>All outcomes in the order of their use. Those of a warm start have the number 0.</summary>
    public IReadOnlyList<EvaluatedPoint> Known => known;

    /// <summary>The outcomes that this run, or the history that it resumes, has paid for.</summary>
    public IReadOnlyList<EvaluatedPoint> Paid => paid;

    /// <summary>The trials that have been asked for and have no outcome yet.</summary>
    public IReadOnlyList<Trial> Pending => pending;

    public int LastNumber { get; private set; }

    public int Failures { get; private set; }

    public int FailuresInRow { get; private set; }

    public bool IsPending(double[] x) => pending.Exists(trial => trial.Point.AsSpan().SequenceEqual(x));

    /// <summary>Opens a trial under the next number.</summary>
    public Trial Open(double[] x, Phase phase, int worker)
    {
        int last = pending is [.., var latest] ? Math.Max(LastNumber, latest.Number) : LastNumber;
        return Open(new Trial(last + 1, phase, x, worker));
    }

    public Trial Open(Trial trial)
    {
        pending.Add(trial);
        return trial;
    }

    /// <summary>Notes that a trial was run at other settings, whose outcome then answers for its point.</summary>
    public void Substitute(double[] asked, double[] used) => substitutes[asked] = used;

    public double[]? SubstituteOf(double[] asked) =>
        substitutes.Count > 0 ? substitutes.GetValueOrDefault(asked) : null;

    public bool IsSubstitute(double[] used) => substitutes.ContainsValue(used);

    /// <summary>Closes a trial that will get no outcome.</summary>
    public void Abandon(Trial trial) => pending.Remove(trial);

    /// <summary>Adds an outcome that was paid for, and closes its trial.</summary>
    public void Add(EvaluatedPoint row)
    {
        pending.RemoveAll(trial => trial.Number == row.Number);
        known.Add(row);
        paid.Add(row);
        LastNumber = Math.Max(LastNumber, row.Number);
        (Failures, FailuresInRow) = row.Outcome.Failure is null ? (Failures, 0) : (Failures + 1, FailuresInRow + 1);
    }

    /// <summary>Adds an outcome that is known from elsewhere.</summary>
    public void AddGiven(double[] x, Outcome outcome) => known.Add(new EvaluatedPoint(0, Phase.Start, x, outcome));

    /// <summary>Lets the points of the last failures in a row be tried again. Their rows stay.</summary>
    public void WithdrawLastFailures()
    {
        withdrawn.UnionWith(paid[^FailuresInRow..]);
        FailuresInRow = 0;
    }

    public int Withdrawals => withdrawn.Count;

    public bool IsWithdrawn(EvaluatedPoint row) => withdrawn.Contains(row);
}
