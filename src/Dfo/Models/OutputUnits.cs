using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>
/// What a typical change near the centre is for each modelled output, so that outputs of any units can be pooled. A
/// fit's predictions share one unit, in proportion to their sigmas, since that is how the loss sees them.
/// </summary>
internal sealed class OutputUnits
{
    private readonly YesNoOutputs yesNo;
    private readonly int[] modelled;
    private readonly double[]? shared;

    public OutputUnits(Goal goal, YesNoOutputs yesNo)
    {
        this.yesNo = yesNo;
        modelled = goal.Compiled.Modelled;
        Units = new double[modelled.Length];
        if (goal.Statement.Fit is { Model: null } fit && goal.Compiled.Residuals.Length == modelled.Length)
            shared = fit.Sigma?.ToArray() ?? [.. Units.Select(_ => 1.0)];
    }

    /// <summary>0 for an output that has not changed, or that answers yes or no.</summary>
    public double[] Units { get; }

    /// <summary>The root mean square of the changes, each in its unit.</summary>
    public double Change(Sample from, Sample to)
    {
        double squares = 0;
        double[] before = from.Outputs, after = to.Outputs;
        for (int j = 0; j < modelled.Length; j++)
        {
            double change = Units[j] > 0 ? (after[modelled[j]] - before[modelled[j]]) / Units[j] : 0;
            squares += change * change;
        }

        return Math.Min(Math.Sqrt(squares / Math.Max(1, modelled.Length)), 1e150);
    }

    /// <summary>
    /// Takes the largest change among the first few points. Those may all lie on a constraint, which then changes by
    /// mere rounding, so the further ones count too, at a small share and in proportion to their distance.
    /// </summary>
    public void Update(Sample centre, IReadOnlyList<Neighbour> nearest, int few)
    {
        double near = nearest.Count > 0 ? nearest[Math.Min(few, nearest.Count) - 1].Distance : 0;
        for (int j = 0; j < modelled.Length; j++)
        {
            double largest = 0, own = centre.Outputs[modelled[j]];
            for (int i = 0; i < nearest.Count && (i < few || shared is null); i++)
            {
                double share = i < few ? 1 : 0.1 * near / Math.Max(nearest[i].Distance, double.Epsilon);
                largest = Math.Max(largest, share * Math.Abs(nearest[i].Sample.Outputs[modelled[j]] - own));
            }

            Units[j] = double.IsNormal(largest) && !yesNo.Contains(modelled[j]) ? largest : 0;
        }

        if (shared is null) return;
        double common = Curvature.Factorizations.Vectors.Norm([.. Units.Select((unit, j) =>
            unit / shared[j])]) / Math.Sqrt(Units.Length);
        if (common == 0 && few < nearest.Count) Update(centre, nearest, nearest.Count);
        else for (int j = 0; j < modelled.Length; j++) Units[j] = common * shared[j];
    }
}
