using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Geometry;
using Dfo.Goals;
using Dfo.Models;
using Dfo.Spaces;
using Dfo.Steps;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>
/// A step that the models propose, in the frame, with its end and the gain in merit that they expect.
/// </summary>
internal sealed record Proposal(double[] Step, double[] Point, double Gain)
{
    public double Length { get; } = Vectors.Norm(Step);

    /// <summary>Whether the models see no way to meet the constraints within the trust region.</summary>
    public bool FallsShort { get; init; }

    /// <summary>The kinds of edge that hold it back.</summary>
    public int[] Edges { get; init; } = [];

    /// <summary>The chance that it crosses no edge.</summary>
    public double Chance { get; init; } = 1;
}

/// <summary>Fits the models at a position and finds steps on them. It pays for nothing.</summary>
internal sealed class Planner
{
    private readonly Surrogate surrogate;
    private readonly GoalModel model;
    private readonly GoalStep solver;
    private readonly PenaltyRule penalty;
    private Position at;
    private Edges edges;
    private int proposals;

    public Planner(Position start, int capacity, bool isRandom = false)
    {
        (at, surrogate) = (start, new(start.Problem, start.Evaluator.YesNo, start.Region, capacity, isRandom));
        edges = new(start.Region, start.Frame);
        model = new(start.Goal, surrogate);
        solver = new(model, start.Evaluator.Tolerances, start.Problem.Uses(Part.Cusps));
        penalty = new(model, start.Evaluator.Tolerances);
    }

    public Neighbourhood Points => surrogate.Points;

    /// <summary>Whether an edge lies near the centre, or no point has met the yes-or-no constraints yet.</summary>
    public bool IsRough =>
        edges.IsWithin(Math.Max(0.3, 3 * at.Radius)) || at.Merit.Tolerances.Tripped(at.Centre.Rows) > 0;

    /// <summary>Each row's multiplier at the end of the last step.</summary>
    public double[] Multipliers => solver.Multipliers;

    public bool HasModel { get; private set; }

    /// <summary>The noise that the fit sees, if it sees much.</summary>
    public double Noise => HasModel ? surrogate.Noise : 0;

    /// <summary>The derivatives where the last step was proposed; null without a model.</summary>
    public LocalQuadratic? Quadratic { get; private set; }

    /// <inheritdoc cref="Surrogate.Variances"/>
    public (double Noise, double Beyond, double Slope) Variances => surrogate.Variances;

    /// <summary>Among random draws, the standard deviation of one draw of each output at the centre.</summary>
    public double[] Scatter()
    {
        double[] scatter = new double[at.Centre.Outputs.Length];
        foreach (var (k, output) in at.Goal.Compiled.Modelled.Index()) scatter[output] = surrogate.Scatter(k);
        return scatter;
    }

    public void Fit(Position position)
    {
        if (position.Scales.Revision != at.Scales.Revision) surrogate.Reset();
        at = position;
        Points.Update(at.Evaluator.Samples, at.Region, at.Merit, at.Rounding);
        HasModel = surrogate.Fit(at.Region, at.Scale, at.Errors.Outputs);
        edges = HasModel && at.Problem.Uses(Part.Edges)
            ? EdgeSurvey.Of(at, Points, sample => at.Merit.Rise(at.Centre, sample) + Predict(sample.Point))
            : new(at.Region, at.Frame);
    }

    /// <summary>The iteration's own step, and the position with the metric and the penalty that it rests on.</summary>
    public (Position At, Proposal Step) Propose(Position position, StepRequest request)
    {
        if (Quadratic is not null && position.Scales.Revision == at.Scales.Revision
            && ++proposals % Metric.Interval(at.Size) == 0 && at.Problem.Uses(Part.Metric))
        {
            position = position.With(Metric.Drift(position.Frame, Quadratic.Hessian, position.Scales.Current));
        }

        Fit(position);
        Quadratic = null;
        var still = new Proposal(new double[at.Size], at.Centre.Point, 0) { FallsShort = HasModel };
        if (!HasModel) return (at, still);
        if (at.Goal.IsConstrained) penalty.FollowSizes(at.Scale, at.Errors, isClear: at.Extent > 1e-5);
        var (plan, held) = Solve(request);
        if (plan is not null && at.Goal.IsConstrained)
            at = at with { Merit = penalty.For(plan, solver.Multipliers, at.Merit, at.Errors) };
        Quadratic = Differentiate();
        return (at, Describe(plan, held) ?? still);
    }

    /// <summary>Another step on the fitted models; null if there is none.</summary>
    public Proposal? Plan(StepRequest request) =>
        HasModel && Solve(request) is var (plan, held) ? Describe(plan, held) : null;

    /// <summary>The gain in merit that the models expect at a point.</summary>
    public double Predict(double[] point) =>
        Evaluate(point) ? at.Value - at.Merit.Of(model.Objective, model.RowValues) : 0;

    /// <summary>A sample with the outputs that the models expect at a point; null without any.</summary>
    public Sample? Estimate(double[] point) =>
        Evaluate(point) ? Pooling.Of(at.Goal, point, at.Problem.Variables.ToUser(point), model.Outputs()) : null;

    private bool Evaluate(double[] point)
    {
        if (HasModel) model.Evaluate(at.Region.InRadii(Frame.Difference(point, at.Centre.Point)));
        return HasModel;
    }

    private Proposal? Describe(Plan? plan, int[] held) =>
        plan is not null && at.Value - at.Merit.Of(plan.Objective, plan.Rows) is var gain and not double.NaN
        && Vectors.Scaled(plan.Step, at.Radius) is var step
            ? new(step, at.Region.PointAt(step), gain)
            {
                FallsShort = plan.FallsShort,
                Edges = held,
                Chance =
            edges.Chance(step)
            }
            : null;

    private (Plan? Plan, int[] Held) Solve(StepRequest request)
    {
        var linear = at.Frame.Halfspaces(at.Centre.Point, request.Radii * at.Radius, at.Radius);
        double[] targets = [.. at.Goal.Rows.Select((_, i) => Target(i, request.Caution) - (request.Margins?[i] ?? 0))];
        int[] held = [];
        if (request.AvoidsEdges && EdgeStep.Limits(edges, at.Region, Relaxed) is [_, ..] cuts)
        {
            // A step that would end inside the region anyway is near a minimum, which the check can judge.
            double[] free = Relaxed([])!.Value.Step;
            if (Vectors.Norm(free) > 0.5) held = edges.Likeliest(Vectors.Scaled(free, at.Radius));
            linear.AddRange(cuts);
        }

        // A step that must go to one side is there to learn, so it passes over known points.
        var branching = new Branching(
            at.Region,
            branches => at.Evaluator.IsStopped() ? null : solver.Find([.. linear, .. branches], request.Radii, targets),
            plan => Score(plan, request.IsStrict),
            plan => request.Branch is not null
                && at.Evaluator.Knows(at.Region.PointAt(Vectors.Scaled(plan.Step, at.Radius))));
        return (branching.Find(request.Radii, request.Branch), held);

        (double[] Step, double Gain)? Relaxed(List<Halfspace> more) =>
            solver.Find([.. linear, .. more], request.Radii, targets) is { } plan
                ? (plan.Step, at.Value - at.Merit.Of(plan.Objective, plan.Rows))
                : null;
    }

    /// <summary>
    /// A step aims a margin inside each limit, so that its end is feasible as evaluated. A centre that is already
    /// within that margin need not move away.
    /// </summary>
    private double Target(int row, double caution)
    {
        if (at.Merit.Tolerances.YesNoRows.Contains(row)) return at.Centre.Rows[row];
        if (at.Goal.Rows[row].IsEquality) return 0;

        // A regression through random draws is not exact even at its own points.
        double least = at.Problem.Options.Stochastic ? 1e-6 : 0.1 * Tolerances.Share;
        double margin = caution * Math.Max(least * at.Merit.Tolerances.Size(row), at.Errors.OfRow(row));
        return at.Centre.Rows[row] <= 0 && caution == 1 ? Math.Max(at.Centre.Rows[row], -margin) : -margin;
    }

    /// <summary>No penalty is exact between allowed values, so a strict search puts feasibility first.</summary>
    private double Score(Plan plan, bool isStrict) =>
        at.Merit.Of(plan.Objective, plan.Rows)
            + (isStrict && at.Merit.Tolerances.Distance(plan.Rows) is > 1e-6 and var gap
            ? 1e6 * (at.Range + Math.Abs(at.Value)) * gap
            : 0);

    private LocalQuadratic? Differentiate()
    {
        var (goal, tolerances, rows) = (at.Goal, at.Merit.Tolerances, at.Centre.Rows);
        model.Evaluate(new double[at.Size]);
        model.Linearize();
        double[][] hessian = Rows.Create(at.Size, at.Size);
        solver.Curvature(hessian);
        double[] gradient = Vectors.Scaled([.. model.At.Gradient(goal.Compiled.Objective)], goal.Sign);
        double distance = tolerances.Distance(rows);
        for (int i = 0; i < rows.Length && distance > 0; i++)
        {
            double share = goal.Rows[i].Gap(rows[i]) / tolerances.Size(i) / distance;
            Rows.AddTo(gradient, at.Merit.Penalty * share / tolerances.Size(i), model.At.Gradient(goal.Rows[i].Node));
        }

        return new(at.Region, gradient, hessian, solver.Lagrangian());
    }
}
