using Dfo.Goals;
using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>The ledger as one problem sees it: a sample for each known point, judged by that problem's goal.</summary>
/// <param name="problem">Decides which points count, and what their values are.</param>
/// <param name="ledger">The known points.</param>
/// <param name="whole">The set of a wider region with the same goal, whose rule of feasibility this one shares.</param>
internal sealed class SampleSet(Problem problem, Ledger ledger, SampleSet? whole = null)
{
    private readonly Dictionary<double[], Sample> byPoint = new(PointComparer.Instance);
    private readonly Dictionary<double[], double[]> requested = new(PointComparer.Instance);
    private readonly List<Sample> samples = [];
    private Incumbent? incumbent;
    private int read, withdrawals, ranked, revision;

    public YesNoOutputs YesNo { get; } = whole?.YesNo ?? new(problem);

    /// <summary>
    /// The objective that a warm start gave at a point, and the other one that the blackbox gave there.
    /// </summary>
    public (double Given, double Found)? Refuted { get; private set; }

    public Problem Problem => problem;

    /// <summary>The one rule by which all searches of this problem judge feasibility.</summary>
    public Tolerances Tolerances { get; } = whole?.Tolerances ?? new(problem.Goal, problem.Options.Feasibility);

    /// <summary>In the order in which their points became known.</summary>
    public IReadOnlyList<Sample> All
    {
        get
        {
            ReadLedger();
            return samples;
        }
    }

    /// <summary>The lowest feasible sample, or while there is none, the least infeasible.</summary>
    public Sample? Best
    {
        get
        {
            ReadLedger();
            if (incumbent is null || revision != Tolerances.Revision)
                (incumbent, ranked, revision) = (new(Tolerances), 0, Tolerances.Revision);
            while (ranked < samples.Count) incumbent.Enter(samples[ranked++]);
            return incumbent.Best;
        }
    }

    public Sample? Find(double[] userPoint)
    {
        ReadLedger();
        return byPoint.GetValueOrDefault(userPoint)
            ?? (ledger.SubstituteOf(userPoint) is { } used ? byPoint.GetValueOrDefault(used) : null);
    }

    public bool IsFeasible(Sample? sample) =>
        sample is { Failed: false } && problem.Conflict is null && Tolerances.AreMet(sample.Rows);

    /// <summary>Keeps a point's searched coordinates, which a logarithm would not give back bit for bit.</summary>
    public void Expect(double[] userPoint, double[] point)
    {
        if (!problem.Variables.HasLogarithms) return;
        double[] snapped = [.. point];
        foreach (int i in problem.Variables.Lattice.Discrete) snapped[i] = problem.Variables.ToSearch(i, userPoint[i]);
        requested[userPoint] = snapped;
    }

    private void ReadLedger()
    {
        whole?.ReadLedger();
        if (withdrawals != ledger.Withdrawals)
        {
            (withdrawals, read, incumbent) = (ledger.Withdrawals, 0, null);
            samples.Clear();
            byPoint.Clear();
        }

        while (read < ledger.Known.Count)
        {
            var row = ledger.Known[read++];
            if (!ledger.IsWithdrawn(row) && SampleOf(row) is { } sample) Add(sample);
        }
    }

    /// <summary>A paid outcome replaces a given one. If they differ, no given value is believed any longer.</summary>
    private void Confirm(Sample given, Sample paid)
    {
        samples[samples.LastIndexOf(given)] = byPoint[paid.UserPoint] = paid;
        incumbent = null;
        if (!paid.Failed && problem.Goal.Compiled.Modelled.All(j =>
            Math.Abs(paid.Outputs[j] - given.Outputs[j]) <= 1e-9 * Math.Abs(paid.Outputs[j])))
            return;
        Refuted = (problem.Goal.Sign * given.Value, problem.Goal.Sign * paid.Value);
        foreach (var sample in samples.Where(sample => sample.IsGiven)) byPoint.Remove(sample.UserPoint);
        samples.RemoveAll(sample => sample.IsGiven);
    }

    /// <summary>Null for a point that this problem does not allow.</summary>
    private Sample? SampleOf(EvaluatedPoint row)
    {
        var (goal, variables) = (problem.Goal, problem.Variables);
        if (!requested.Remove(row.Point, out double[]? point))
        {
            point = variables.HasLogarithms ? variables.ToSearch(row.Point) : row.Point;
            if (!variables.Allows(point, row.Point)) return null;
        }

        var outcome = row.Outcome.Reading?.Goal == goal ? row.Outcome : goal.Judge(row.Point, row.Outcome);
        return new Sample(point, goal.Sign * outcome.Value, row.Point, outcome.Reading)
        {
            IsGiven = row.Number == 0 && goal.Compiled.Modelled is not [] && !problem.Options.Stochastic,
        };
    }

    /// <summary>
    /// A value replaces a failure. Otherwise a point keeps its first value, or is the mean of its draws.
    /// </summary>
    private void Add(Sample sample)
    {
        if (byPoint.GetValueOrDefault(sample.UserPoint) is { } old)
        {
            if (old is { IsGiven: true, Failed: false } && !sample.IsGiven)
            {
                Confirm(old, sample);
                return;
            }

            if (sample.Failed || !(old.Failed || problem.Options.Stochastic)) return;
            int index = samples.LastIndexOf(old);
            if (index < ranked) incumbent = null;
            if (!old.Failed)
            {
                samples[index] = byPoint[sample.UserPoint] = Pooling.Add(problem.Goal, old, sample);
                return;
            }

            samples.RemoveAt(index);
        }

        samples.Add(byPoint[sample.UserPoint] = sample);
        if (whole is not null) return;
        YesNo.Observe(sample);
        Tolerances.YesNoRows = YesNo.Rows;
    }
}
