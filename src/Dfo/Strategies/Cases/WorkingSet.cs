using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Strategies.Cases;

/// <summary>The cases that a search runs, chosen from designs that have run in all of them.</summary>
/// <param name="all">Judges by every case.</param>
internal sealed class WorkingSet(Evaluator all)
{
    /// <summary>A row within this share of its size from the limit may soon bind.</summary>
    private const double Near = 0.05;

    private readonly Goal goal = all.Problem.Goal;
    private readonly HashSet<int> dropped = [];
    private SortedSet<int> cases = [];

    private CaseMap Owners => goal.Compiled.Cases!;

    /// <summary>Whether these cases alone give the design the standing that all give it.</summary>
    public bool Suffices(Sample design) => !design.Failed && Binding(design, share: 0).All(cases.Contains);

    /// <summary>
    /// Takes in the cases that bind at a design, and lets those go that are far from it, but each only once. Returns an
    /// evaluator that runs the new set, or null if nothing has changed.
    /// </summary>
    public Evaluator? Revise(Sample design)
    {
        SortedSet<int> next = design.Failed ? [.. cases, .. Failing(design)]
            : [.. Binding(design, Near), .. cases.Where(index => dropped.Contains(index) || IsNear(design, index))];
        if (next.Count == 0) next.Add(cases.Count > 0 ? cases.Min : 0);

        // A formula such as mean(power) needs cases that do not bind.
        var relaxed = Relaxed(next);
        while (!next.IsSupersetOf(Used(relaxed.Goal))) relaxed = Relaxed(next = [.. next, .. Used(relaxed.Goal)]);
        if (next.SetEquals(cases)) return null;
        dropped.UnionWith(cases.Except(next));
        cases = next;
        return new(relaxed, ((CaseScheduler)all.Scheduler).Of(relaxed, [.. cases]));
    }

    /// <summary>
    /// For each limit its worst case, if that is within a share of it, and the case behind each extreme.
    /// </summary>
    private IEnumerable<int> Binding(Sample design, double share)
    {
        double[] values = goal.Evaluate(design.UserPoint, design.Outputs);

        // The rows of one constraint repeat from case to case, one for each side and each member.
        var limits = Enumerable.Range(0, goal.Rows.Length).Where(i => Owners[goal.Rows[i].Node] is not null)
            .GroupBy(i => (goal.Rows[i].Constraint, Owners[goal.Rows[i].Node]))
            .SelectMany(own => own.Select((i, place) => (Limit: (own.Key.Constraint, place), Row: i)))
            .Where(one => design.Rows[one.Row] > (share > 0 ? -share * Size(one.Row) : all.Tolerances[one.Row]))
            .GroupBy(one => one.Limit, one => goal.Rows[one.Row].Node);
        var extremes = Owners.Extremes.Where(node => goal.Compiled.IsUsed[node]).Select(goal.Compiled.Tape.Pieces);
        return limits.Concat<IEnumerable<int>>(extremes)
            .Select(nodes => Owners[nodes.MaxBy(node => (values[node], cases.Contains(Owners[node] ?? -1)))])
            .OfType<int>();

        // Before any model nothing says which limits are near.
        double Size(int row) => cases.Count == 0 ? double.PositiveInfinity : all.Tolerances.Size(row);
    }

    private bool IsNear(Sample design, int index) => goal.Rows.Index().Any(row =>
        Owners[row.Item.Node] == index && design.Rows[row.Index] > -Near * all.Tolerances.Size(row.Index));

    private IEnumerable<int> Failing(Sample design) => ((CaseScheduler)all.Scheduler).Failing(design.UserPoint);

    private Spaces.Problem Relaxed(SortedSet<int> kept) =>
        all.Problem.Without([.. goal.Statement.RunLayouts.Select((_, index) => !kept.Contains(index))]);

    private IEnumerable<int> Used(Goal relaxed) =>
        relaxed.Compiled.Modelled.Select(output => Owners[all.Problem.Names.Length + output]).OfType<int>();
}
