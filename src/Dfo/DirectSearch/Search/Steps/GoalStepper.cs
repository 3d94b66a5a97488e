using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Discrete;
using Dfo.DirectSearch.Geometry;
using Dfo.Goals;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>
/// The step for a goal with formulas, constraints or a loss. It also keeps what the step's models teach: each
/// constraint's size, and the penalty that makes the merit agree with the step.
/// </summary>
internal sealed class GoalStepper : IStepper
{
    /// <summary>
    /// The step aims this share of a constraint's size inside it, so that its end is feasible as evaluated.
    /// </summary>
    private const double Hair = 0.1 * Tolerances.Share;

    /// <summary>
    /// The penalty is this many times what would just do, and falls by at most this factor at a time.
    /// </summary>
    private const double Safety = 2, Decay = 2;

    /// <summary>Its limits, in units of what a large move does to the objective.</summary>
    private const double LeastPenalty = 1e-3, MostPenalty = 1e8;

    /// <summary>From closer than this, in units of the scale, noise would pass for a constraint's slope.</summary>
    private const double LeastExtent = 1e-5;

    private readonly SearchState state;
    private readonly NoiseLevel noise;
    private readonly GoalModel model;
    private readonly GoalStep step;
    private readonly IFit fit;
    private readonly Branching? branching;
    private readonly double[] origin;
    private double objectiveSize;

    public GoalStepper(SearchState state, NoiseLevel noise, IFit fit)
    {
        (this.state, this.noise, this.fit) = (state, noise, fit);
        model = new GoalModel(state, fit.Outputs);
        step = new GoalStep(state, model);
        branching = state.Problem.Variables.Lattice.Discrete.Length > 0 ? new(state, step) : null;
        (origin, Gradient, Hessian) =
            (new double[state.Size], new double[state.Size], Rows.Create(state.Size, state.Size));
    }

    public double[] Gradient { get; }

    public double[][] Hessian { get; }

    public double Unit => 1;

    /// <summary>Whether the last step could not reach the constraints.</summary>
    public bool FallsShort { get; private set; }

    public double[] Multipliers => step.Multipliers;

    public double Find(Walls walls, StepRequest request, double[] step)
    {
        if (request.IsLeading && state.Goal.IsConstrained) FollowSizes();
        double[] targets = Targets(request.Caution);
        var plan = branching is null
            ? this.step.Find(walls.Halfspaces(), request.Radii, targets)
            : branching.Find(walls.Halfspaces(), request.Radii, targets, request);
        if (request.IsLeading) Learn(plan);
        (plan?.Step ?? origin).CopyTo(step, 0);
        return plan is null ? double.NaN : Gain(plan.Objective, plan.Rows);
    }

    public double Predict(double[] step)
    {
        model.Evaluate(step);
        return Gain(model.Objective, model.RowValues);
    }

    /// <summary>The outputs that the models expect at a step.</summary>
    public double[] Outputs(double[] step)
    {
        model.Evaluate(step);
        return model.Outputs();
    }

    private double Gain(double objective, double[] rows) => fit.Unwarp(state.Value - state.Merit.Of(objective, rows));

    /// <summary>A centre that is already within a hair of a limit need not move away from it.</summary>
    private double[] Targets(double caution) => [.. state.Goal.Rows.Select((row, i) =>
    {
        double hair = caution * Math.Max(Hair * state.Evaluator.Tolerances.Size(i), noise.OfRow(i));
        double value = state.Centre.Rows[i];
        return row.IsEquality ? 0 : value <= 0 && caution == 1 ? Math.Max(value, -hair) : -hair;
    })];

    /// <summary>
    /// A size is the slope over one scale. Where the slope vanishes, the curvature keeps the size from vanishing too,
    /// but never raises it: at a kink it has no limit.
    /// </summary>
    private void FollowSizes()
    {
        var tolerances = state.Evaluator.Tolerances;
        double[] scale = state.Scales.Local(), probe = Vectors.Generic(state.Size), moves = new double[scale.Length];
        Rows.Combine(state.Frame.Axes, probe, moves);
        double reach = state.Radius * Vectors.Norm([.. moves.Zip(scale, (move, size) => move / size)]);
        model.Evaluate(probe);
        double[] probed = model.RowValues;
        model.Evaluate(origin);
        model.Linearize(origin);
        bool isClear = state.Scales.Extent() > LeastExtent;
        if (isClear || objectiveSize == 0)
            objectiveSize = Math.Max(Slope(state.Goal.Compiled.Objective), objectiveSize / Decay);
        foreach (var (i, row) in state.Goal.Rows.Index())
        {
            double linear = Rows.Dot(probe, model.At.Gradient(row.Node));
            double bend = Math.Abs(probed[i] - model.At.Values[row.Node] - linear) / reach / reach;
            tolerances.Follow(i, isClear ? Math.Max(Slope(row.Node), Math.Min(bend, tolerances.Size(i))) : double.NaN,
                noise.OfRow(i));
        }

        double Slope(int node)
        {
            Rows.Combine(state.Frame.Duals, model.At.Gradient(node), moves);
            return Vectors.Norm([.. moves.Zip(scale, (slope, size) => slope * size)]) / state.Radius;
        }
    }

    private void Learn(Plan? plan)
    {
        var (goal, centre) = (state.Goal, state.Centre);
        FallsShort = plan?.FallsShort ?? true;
        double distance = state.Evaluator.Tolerances.Distance(centre.Rows);
        if (goal.IsConstrained && plan is not null)
        {
            double closer = distance - state.Evaluator.Tolerances.Distance(plan.Rows);
            double size = double.IsNormal(objectiveSize) ? objectiveSize : 1;
            double exact =
                Vectors.Norm([.. Multipliers.Select((multiplier, i) => multiplier * state.Evaluator.Tolerances.Size(i))]);
            double needed = closer > Tolerances.Share ? (plan.Objective - centre.Value) / closer : 0;
            double penalty = Math.Max(Safety * Math.Max(exact, needed), state.Merit.Penalty / Decay);
            state.Merit.Penalty = double.IsNaN(penalty)
                ? size
                : Math.Clamp(penalty, LeastPenalty * size, MostPenalty * size);
            double errors = Multipliers.Select((multiplier, i) => Math.Abs(multiplier) * noise.OfRow(i)).Sum();
            state.Evaluator.Tolerances.ObjectiveSlack =
                Math.Min(100 * Tolerances.Share * state.Merit.Penalty, 1e-6 * size) + (20 * errors);
        }

        model.Evaluate(origin);
        model.Linearize(origin);
        step.Curvature(origin, Hessian);
        Vectors.Scaled([.. model.At.Gradient(goal.Compiled.Objective)], goal.Sign).CopyTo(Gradient, 0);
        for (int i = 0; i < goal.Rows.Length && distance > 0; i++)
        {
            double share = goal.Rows[i].Gap(centre.Rows[i]) / state.Evaluator.Tolerances.Size(i) / distance;
            Rows.AddTo(
                Gradient, state.Merit.Penalty * share / state.Evaluator.Tolerances.Size(i), model.At.Gradient(goal.Rows[i].Node));
        }
    }
}
