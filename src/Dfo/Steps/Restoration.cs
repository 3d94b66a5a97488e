using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Goals;

namespace Dfo.Steps;

/// <summary>
/// Returns a step to the curved limits of the models, by Newton's method with a projection for each move.
/// </summary>
internal sealed class Restoration(GoalModel model)
{
    private const int MostMoves = 10;

    /// <summary>
    /// Distances from a limit, as shares of the step: one to aim for, and one to settle for at rounding.
    /// </summary>
    private const double Exact = 1e-9, Enough = 1e-6;

    private readonly Row[] rows = model.Goal.Rows;

    /// <summary>
    /// A step near u that keeps the limits and has each pair of nodes equal; null if none is found. The model is left
    /// evaluated there.
    /// </summary>
    public double[]? Run(double[] u, Limits limits, IReadOnlyList<(int First, int Second)> ties)
    {
        double before = double.PositiveInfinity;
        for (int move = 0; ; move++)
        {
            model.Evaluate(u);
            if (ties.Count == 0 && IsInside(limits) && Vectors.Norm(u) <= Widest(limits)) return u;
            model.Linearize();
            var (halfspaces, distance) = Linearized(u, limits, ties);
            double length = Math.Max(Vectors.Norm(u), 1e-6 * limits.Radius);
            if (distance <= Exact * length && length <= Widest(limits)) return u;

            bool isStuck =
                move == MostMoves || (move > 1 && !(distance < 0.7 * before)) || !(distance < 2 * limits.Radius);
            if (isStuck) return distance <= Enough * length && length <= Widest(limits) ? u : null;
            if (Projection.Of(halfspaces, u).Point is not { } next)
                return distance <= Enough * length && length <= Widest(limits) ? u : null;
            (u, before) = (next, distance);
        }
    }

    private static double Widest(Limits limits) => (1 + (2 * BallProgram.Accuracy)) * limits.Radius;

    private bool IsInside(Limits limits)
    {
        for (int i = 0; i < limits.Rows?.Length; i++)
        {
            if (rows[i].Gap(model.At.Values[rows[i].Node] - limits.Rows[i]) != 0) return false;
        }

        return true;
    }

    /// <summary>The limits as they look from u, and how far away the furthest broken one is.</summary>
    private (List<Halfspace>, double) Linearized(double[] u, Limits limits, IReadOnlyList<(int First, int Second)> ties)
    {
        List<Halfspace> halfspaces = [.. limits.Linear];
        List<double[]> basis = [];
        var at = model.At;
        double length = Vectors.Norm(u), distance = Math.Max(0, length - Widest(limits));
        if (length > 0.5 * limits.Radius)
            halfspaces.Add(new([.. u], length * (1 + BallProgram.Accuracy) * limits.Radius, -1));
        for (int i = 0; i < limits.Rows?.Length; i++)
            Add([.. at.Gradient(rows[i].Node)], at.Values[rows[i].Node] - limits.Rows[i],
                rows[i].IsEquality, at.Size(rows[i].Node));
        foreach (var (first, second) in ties)
        {
            double[] normal = [.. at.Gradient(first)];
            Vectors.AddScaled(normal, -1, at.Gradient(second));
            Add(normal, at.Values[first] - at.Values[second], isEquality: true, at.Size(first) + at.Size(second));
        }

        return (halfspaces, distance);

        void Add(double[] normal, double excess, bool isEquality, double size)
        {
            double slope = Vectors.Norm(normal);
            double miss = (isEquality ? Math.Abs(excess) : excess) - (8 * Roundoff.Epsilon * size);
            if (!(miss <= 0))
                distance = double.IsNaN(miss / slope) ? double.PositiveInfinity : Math.Max(distance, miss / slope);
            if (!double.IsNormal(slope)
                || (isEquality ? !Limits.IsNew(basis, normal) : -excess > Limits.Reach * limits.Radius * slope))
                return;

            // The sliver keeps two limits that face each other from excluding everything.
            double limit = Rows.Dot(normal, u) - excess;
            halfspaces.Add(isEquality ? Halfspace.Equality(normal, limit) : new(
                normal, limit + (0.1 * Exact * length * slope), -1));
        }
    }
}
