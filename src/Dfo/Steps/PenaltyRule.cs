using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Goals;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>
/// Keeps what the models teach about the constraints: each one's size, and the penalty that makes the merit agree with
/// the step.
/// </summary>
internal sealed class PenaltyRule(GoalModel model, Tolerances tolerances)
{
    /// <summary>
    /// The penalty is this many times what would just do, and falls by at most this factor at a time.
    /// </summary>
    private const double Safety = 2;

    private double objectiveSize;

    /// <summary>
    /// A size is the slope over one scale. Where the slope vanishes, the curvature keeps the size from vanishing too,
    /// but never raises it: at a kink it has no limit.
    /// </summary>
    /// <param name="scale">Each variable's.</param>
    /// <param name="errors">Each row's error.</param>
    /// <param name="isClear">Whether the points are far enough apart that noise cannot pass for a slope.</param>
    public void FollowSizes(double[] scale, ErrorModel errors, bool isClear)
    {
        var region = model.Region;
        double[] probe = Vectors.Generic(region.Size);
        double reach = region.Radius * Frame.Length(region.Frame.Displacement(probe), scale);
        model.Evaluate(probe);
        double[] probed = model.RowValues;
        model.Evaluate(new double[region.Size]);
        model.Linearize();
        if (isClear || objectiveSize == 0)
            objectiveSize = Math.Max(Slope(model.Goal.Compiled.Objective), objectiveSize / Safety);
        foreach (var (i, row) in model.Goal.Rows.Index())
        {
            double linear = Rows.Dot(probe, model.At.Gradient(row.Node));
            double bend = Math.Abs(probed[i] - model.At.Values[row.Node] - linear) / reach / reach;
            double size = Math.Max(Slope(row.Node), Math.Min(bend, tolerances.Size(i)));
            tolerances.Follow(i, isClear ? size : double.NaN, errors.OfRow(i));
        }

        double Slope(int node) => Vectors.Norm([..
            region.Frame.Combination(region.Frame.Duals, model.At.Gradient(node)).Zip(scale, (a, b) => a * b)])
            / region.Radius;
    }

    /// <summary>The merit whose penalty is above the multipliers' length, and under which the plan gains.</summary>
    public Merit For(Plan plan, double[] multipliers, Merit merit, ErrorModel errors)
    {
        var centre = model.Region.Centre;
        double closer = tolerances.Distance(centre.Rows) - tolerances.Distance(plan.Rows);
        double size = double.IsNormal(objectiveSize) ? objectiveSize : 1;
        double exact = Vectors.Norm([.. multipliers.Select((multiplier, i) => multiplier * tolerances.Size(i))]);
        double needed = closer > Tolerances.Share ? (plan.Objective - centre.Value) / closer : 0;
        double penalty = Math.Max(Safety * Math.Max(exact, needed), merit.Penalty / Safety);
        penalty = Math.Max(merit.Floor, double.IsNaN(penalty) ? size : Math.Clamp(penalty, 1e-3 * size, 1e8 * size));
        tolerances.ObjectiveSlack = Math.Min(100 * Tolerances.Share * penalty, 1e-6 * size)
            + (20 * multipliers.Select((multiplier, i) => Math.Abs(multiplier) * errors.OfRow(i)).Sum());
        return merit with { Penalty = penalty };
    }
}
