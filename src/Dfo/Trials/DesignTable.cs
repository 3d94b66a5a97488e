using Dfo.Goals;
using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>Puts the runs of a design's cases together into one outcome.</summary>
/// <param name="goal">Judges the designs.</param>
/// <param name="cases">The cases that a design needs. The goal must not use the outputs of any other.</param>
internal sealed class DesignTable(Goal goal, int[] cases)
{
    private readonly OutputLayout[] layouts = goal.Statement.RunLayouts;
    private readonly Dictionary<double[], Outcome?[]> runs = new(PointComparer.Instance);
    private readonly HashSet<double[]> complete = new(PointComparer.Instance);

    /// <summary>The runs that a design still lacks; none once one has failed.</summary>
    public IEnumerable<double[]> Missing(double[] design) => complete.Contains(design) ? []
        : cases.Where(index => runs.GetValueOrDefault(design)?[index] is null)
            .Select(index => (double[])[.. design, index]);

    /// <summary>Takes in a judged run. Returns its design's row if the run completes it, or makes it fail.</summary>
    public EvaluatedPoint? Add(EvaluatedPoint run)
    {
        var (design, index) = (run.Point[..^1], (int)run.Point[^1]);
        if (!cases.Contains(index) || complete.Contains(design)) return null;
        if (!runs.TryGetValue(design, out var own)) runs[design] = own = new Outcome?[layouts.Length];
        own[index] = run.Outcome;
        if (run.Outcome.Failure is null && Missing(design).Any()) return null;
        complete.Add(design);
        runs.Remove(design);
        return new(run.Number, run.Phase, design, run.Outcome.Failure is null
            ? goal.Judge(design, Join(own))
            : run.Outcome);
    }

    private Outcome Join(Outcome?[] own) => Outcome.OfLists([.. layouts[0].Names.Select((_, k) => layouts
        .SelectMany((layout, index) =>
            own[index]?.Values.Skip(layout.Lengths[..k].Sum()).Take(layout.Lengths[k]) ?? new double[layout.Lengths[k]])
        .ToArray())]);
}
