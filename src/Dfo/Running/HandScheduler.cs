using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>
/// Replays the asks of a run that is evaluated by hand, and then opens the trials of the present one. What was told
/// between two asks enters the ledger together, so the order of telling does not matter.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="asks">The stored asks, and last the present one, which has no trials yet.</param>
/// <param name="rows">What has been told, by evaluation.</param>
internal sealed class HandScheduler(Problem problem, StoredAsk[] asks, IReadOnlyDictionary<int, EvaluatedPoint> rows)
    : AsynchronousScheduler(problem, history: null, CancellationToken.None)
{
    /// <summary>A spreadsheet that saves the history keeps about ten digits.</summary>
    private const double Rounding = 1e-9;

    private readonly HashSet<double[]> withdrawn = new(PointComparer.Instance);
    private readonly List<Trial> opened = [];
    private int current = -1, lastOpened;

    public override int Workers => asks[Math.Max(0, current)].Count;

    /// <summary>The trials that the present ask has opened.</summary>
    public IReadOnlyList<Trial> Opened => opened;

    /// <summary>Whether the search no longer asks for the stored points, as after a correction.</summary>
    public bool HasDiverged { get; private set; }

    protected override bool MayOpen => IsPresent
        ? Ledger.Pending.Count < Workers && Ledger.Paid.Count + Ledger.Pending.Count < Problem.Budget
        : opened.Count < asks[current].Trials.Length;

    private bool IsPresent => current == asks.Length - 1;

    /// <summary>The asks before the last restart are not replayed; their values are known from the outset.</summary>
    public override void WarmStart(IReadOnlyList<KnownPoint> known)
    {
        base.WarmStart(known);
        for (Advance(); asks.Skip(current + 1).Any(ask => ask.Restart); Advance())
        {
            foreach (var (number, phase, x) in asks[current].Trials) Open(new Trial(number, phase, x));
        }
    }

    public override ValueTask DrainAsync()
    {
        while (Ledger.Pending.Count > 0 && !IsPresent && FollowsRecord()) Advance();
        if (Ledger.Pending.Count > 0) StopFor(new(Cause.Cancelled));
        return ValueTask.CompletedTask;
    }

    /// <summary>Values that were told after the search had ended give it reason to start over.</summary>
    public override bool AdoptUnreplayed()
    {
        int known = Ledger.Known.Count;
        while (Ledger.Known.Count == known && !IsPresent && FollowsRecord()) Advance();
        return Ledger.Known.Count > known;
    }

    /// <summary>Each ask replays the failures, which is no sign that their cause has been mended.</summary>
    public override bool WithdrawRecordedOutage(Stop stop) => false;

    protected override Trial Open(double[] x, Phase phase) =>
        Open(new Trial(Math.Max(lastOpened, Ledger.LastNumber) + 1, phase, x));

    protected override ValueTask WaitAsync()
    {
        if (IsPresent) StopFor(Ledger.Pending.Count == 0 ? new(Cause.Budget, Problem.Budget) : new(Cause.Cancelled));
        else if (FollowsRecord()) Advance();
        return ValueTask.CompletedTask;
    }

    protected override bool IsWithdrawn(double[] x) => withdrawn.Contains(x);

    private Trial Open(Trial trial)
    {
        lastOpened = Math.Max(lastOpened, trial.Number);
        opened.Add(trial);
        return Ledger.Open(trial);
    }

    private bool FollowsRecord()
    {
        var stored = asks[current].Trials;
        HasDiverged |= opened.Count != stored.Length || opened.Zip(stored).Any(pair =>
            pair.First.Number != pair.Second.Evaluation || !pair.First.Point.SequenceEqual(pair.Second.X));
        if (HasDiverged) StopFor(new(Cause.Cancelled));
        return !HasDiverged;
    }

    private void Advance()
    {
        opened.Clear();
        foreach (int number in asks[++current].Closed)
        {
            var trial = Ledger.Pending.FirstOrDefault(trial => trial.Number == number);
            if (rows.TryGetValue(number, out var row))
                Enter(trial is null ? row : Answer(trial, row), isRecorded: true);
            else if (trial is not null) Withdraw(trial);
        }
    }

    private EvaluatedPoint Answer(Trial trial, EvaluatedPoint row)
    {
        if (!trial.Point.Where((value, i) => Math.Abs(row.Point[i] - value) > Rounding * Math.Abs(value)).Any())
            return new(row.Number, row.Phase, trial.Point, row.Outcome);
        Ledger.Substitute(trial.Point, row.Point);
        return row;
    }

    /// <summary>A point that has a value may still be repeated.</summary>
    private void Withdraw(Trial trial)
    {
        Ledger.Abandon(trial);
        if (!Ledger.Known.Any(row => row.Point.SequenceEqual(trial.Point))) withdrawn.Add(trial.Point);
    }
}
