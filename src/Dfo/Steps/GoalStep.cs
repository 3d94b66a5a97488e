using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Geometry;
using Dfo.Goals;

namespace Dfo.Steps;

/// <summary>A step in units of the radius, and the objective and the rows that the models expect at its end.</summary>
internal sealed record Plan(double[] Step, double Objective, double[] Rows)
{
    /// <summary>Whether the models see no way to meet the constraints within the region.</summary>
    public bool FallsShort { get; init; }
}

/// <summary>
/// Minimizes the goal's model within the trust region, in two phases: come as close to feasible as the region allows,
/// then lower the objective without losing that. Each is a sequence of quadratic programs whose every iterate keeps the
/// limits, so the bounds on the work cost accuracy alone.
/// </summary>
internal sealed class GoalStep(GoalModel model, Tolerances tolerances, bool passesCusps)
{
    /// <summary>The share of the radius that the first phase may use, so that the objective keeps a say.</summary>
    private const double Approach = 0.9;

    /// <summary>A program that expects less than this share of the gain so far is the last.</summary>
    private const double Converged = 1e-3;

    private const int MostPrograms = 12, MostHalvings = 8;

    private readonly Row[] rows = model.Goal.Rows;
    private readonly Restoration restoration = new(model);
    private readonly TrustRegionStep solver = new(model.Region.Size);
    private readonly Dictionary<int, (int Piece, double Share)[]> shares = [];
    private readonly double[][] hessian = Rows.Create(model.Region.Size, model.Region.Size);

    /// <summary>Each row's multiplier at the end of the last step.</summary>
    public double[] Multipliers { get; } = new double[model.Goal.Rows.Length];

    /// <summary>The best step within the half-spaces and this many radii; null if the half-spaces leave none.</summary>
    /// <param name="linear">In the step. The centre need not keep them.</param>
    /// <param name="radii">The radius of the ball.</param>
    /// <param name="targets">The value that each row should stay under, or at.</param>
    public Plan? Find(IReadOnlyList<Halfspace> linear, double radii, double[] targets)
    {
        if (Projection.Of(linear, new double[model.Region.Size]).Point is not { } u || Vectors.Norm(u) > radii)
            return null;
        var limits = new Limits(linear, radii, targets);
        double[]? feasible = restoration.Run(u, limits, []);
        if (feasible is null)
        {
            u = Descend(u, new Limits(linear, Math.Max(Approach * radii, Vectors.Norm(u))), targets);
            feasible = restoration.Run(u, limits, []);
        }

        if (feasible is null)
        {
            model.Evaluate(u);
            limits = limits with
            {
                Rows = [.. model.RowValues.Select((value, i) => targets[i] + rows[i].Gap(value - targets[i]))],
            };
        }

        u = Descend(feasible ?? u, limits, targets: null);
        if (feasible is not null && passesCusps && IsAtCusp(u)) u = Leap(u, limits);
        model.Evaluate(u);
        return new(u, model.Objective, model.RowValues) { FallsShort = feasible is null };
    }

    /// <summary>Writes the Lagrangian's Hessian at the step that the model was last linearized at.</summary>
    public void Curvature(double[][] lagrangian) => model.Curvature(
        rows.Select((row, i) => (row.Node, Multipliers[i])).Append((model.Goal.Compiled.Objective, model.Goal.Sign)),
        shares,
        lagrangian);

    /// <summary>The Lagrangian whose curvature was last written.</summary>
    public Lagrangian Lagrangian()
    {
        var (at, active) = (model.At, rows.Index().Where(row => Multipliers[row.Index] != 0).ToList());
        var kinks = shares.Where(kink => kink.Value.Length > 1).ToList();
        return new(
            model.Goal,
            model.Region,
            [
                (model.Goal.Compiled.Objective, model.Goal.Sign),
                .. active.Select(row => (row.Item.Node, Multipliers[row.Index])),
                .. kinks.SelectMany(kink => kink.Value.Append((Piece: kink.Key, Share: -1))
                    .Select(piece => (piece.Piece, at.Adjoints[kink.Key] * piece.Share))),
            ],
            [
                .. active.Select(row => new HeldQuantity(row.Item.Node, null, [.. at.Gradient(row.Item.Node)])),
                .. from kink in kinks
                   let first = kink.Value[0].Piece
                   from piece in kink.Value.Skip(1)
                   select new HeldQuantity(
                       piece.Piece, first, Frame.Difference([.. at.Gradient(piece.Piece)], [.. at.Gradient(first)])),
            ]);
    }

    /// <summary>
    /// Where two limits touch, their tangents close off a way that the limits themselves leave open. The sign is
    /// multipliers that dwarf the objective's slope.
    /// </summary>
    private bool IsAtCusp(double[] u)
    {
        const double Dwarfing = 10;
        if (rows.Length == 0 || Vectors.Norm(u) > 0.5) return false;
        double pull =
            rows.Select((row, i) => Math.Abs(Multipliers[i]) * Vectors.Norm(model.At.Gradient(row.Node))).Max();
        return pull > Dwarfing * Vectors.Norm(model.At.Gradient(model.Goal.Compiled.Objective));
    }

    /// <summary>Descends from the far side: from where the objective alone leads, brought back to the limits.</summary>
    private double[] Leap(double[] u, Limits limits)
    {
        double[] multipliers = [.. Multipliers];
        model.Evaluate(u);
        double value = model.Objective;
        Array.Clear(Multipliers);
        if (restoration.Run(Descend(u, limits with { Rows = null }, targets: null), limits, []) is { } beyond
            && Descend(beyond, limits, targets: null) is var lower)
        {
            model.Evaluate(lower);
            if (model.Objective < value && Vectors.Norm(lower) > 2 * Vectors.Norm(u)) return lower;
        }

        multipliers.CopyTo(Multipliers, 0);
        return u;
    }

    /// <summary>Lowers the objective or, given targets, half the sum of the squared gaps to them.</summary>
    private double[] Descend(double[] u, Limits limits, double[]? targets)
    {
        model.Evaluate(u);
        double first = Value(targets), value = first, shift = 0;
        for (int programs = 0; programs < MostPrograms && double.IsFinite(value); programs++)
        {
            model.Linearize();
            var subproblem = new Subproblem(model.Goal, model.At, u, Aim(targets), hessian, limits);
            var (move, expected) = subproblem.Solve(solver, ref shift);
            if (targets is null) subproblem.ReadMultipliers(Multipliers);
            var ties = subproblem.ReadRidges(shares);

            // A loss or a gap that tends to zero needs its own digits, however much has been gained.
            double measure = targets is not null || model.Goal.IsFit ? Math.Min(first - value, value) : first - value;
            if (!(expected > Converged * measure) || LineSearch(u, move, limits, ties, targets, value) is not { } lower)
                break;
            (u, value) = (lower, Value(targets));
        }

        return u;
    }

    /// <summary>A lower step along the move, at which the model is left evaluated; null if there is none.</summary>
    private double[]? LineSearch(
        double[] u, double[] move, Limits limits, List<(int, int)> ties, double[]? targets, double value)
    {
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            double[] trial = [.. u];
            Rows.AddTo(trial, Math.ScaleB(1, -halving), move);

            // A straight move leaves a curved ridge, and may lose by that alone.
            if (halving == 0 && ties.Count > 0 && restoration.Run(trial, limits, ties) is { } level
                && Value(targets) < value)
                return level;
            if (restoration.Run(trial, limits, []) is { } kept && Value(targets) < value) return kept;
        }

        return null;
    }

    private double Value(double[]? targets) =>
        targets is null
            ? model.Objective
            : 0.5 * Enumerable.Range(0, rows.Length).Sum(i => Math.Pow(Gap(i, targets), 2));

    private double Gap(int row, double[] targets) =>
        rows[row].Gap(model.At.Values[rows[row].Node] - targets[row]) / tolerances.Size(row);

    /// <summary>The nodes whose weighted sum has the value's slope. It also writes the Hessian.</summary>
    private (int Node, double Weight)[] Aim(double[]? targets)
    {
        if (targets is null)
        {
            Curvature(hessian);
            return [(model.Goal.Compiled.Objective, model.Goal.Sign)];
        }

        int[] missed = [.. Enumerable.Range(0, rows.Length).Where(i => rows[i].IsEquality || Gap(i, targets) > 0)];
        (int, double)[] aim = [.. missed.Select(i => (rows[i].Node, Gap(i, targets) / tolerances.Size(i)))];
        model.Curvature(aim, shares, hessian);
        foreach (int i in missed)
        {
            double[] slope = Vectors.Scaled([.. model.At.Gradient(rows[i].Node)], 1 / tolerances.Size(i));
            for (int k = 0; k < slope.Length; k++) Rows.AddTo(hessian[k], slope[k], slope);
        }

        return aim;
    }
}
