using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Search.Steps;
using Dfo.Trials;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// The search step: fit the model, evaluate its trust-region step, and let the outcome set the radius.
/// </summary>
internal sealed class ModelSearch
{
    /// <summary>Sufficient decrease: the least share of the expected gain that counts as a success.</summary>
    private const double Sufficient = 0.01;

    /// <summary>The share above which the model is trusted further.</summary>
    private const double Good = 0.7;

    /// <summary>A step that misses the expected gain by less than this share of it was predicted rightly.</summary>
    private const double Hit = 0.3;

    /// <summary>
    /// Failures may be random, so a boundary that this many steps in a row kept clear of is put to the test.
    /// </summary>
    private const int MostSafeSteps = 3;

    private readonly SearchState state;
    private readonly Neighbourhood neighbours;
    private readonly IFit fit;
    private readonly IStepper stepper;
    private readonly FailureBoundary boundary;
    private readonly Metric metric;
    private readonly Companions companions;
    private readonly double[] step;
    private readonly double[] longer;
    private bool hasModel;
    private bool hasLearned;
    private double fittedRadius;
    private int streak;
    private int safeSteps;

    public ModelSearch(SearchState state, Neighbourhood neighbours, NoiseLevel noise)
    {
        (this.state, this.neighbours) = (state, neighbours);
        var plain = state.IsPlain ? new ModelFit(state, neighbours, noise.Digits) : null;
        fit = plain ?? (IFit)new Views.OutputFit(state, neighbours, noise.Digits);
        stepper = plain is not null && state.Problem.Variables.Lattice.Discrete.Length == 0
            ? new ModelStep(state, plain)
            : new GoalStepper(state, noise, fit);
        boundary = new FailureBoundary(state, neighbours);
        metric = new Metric(state.Frame, state.Scales.Current, plain?.Memory);
        companions = new Companions(state, neighbours);
        step = new double[state.Size];
        longer = new double[state.Size];
    }

    public double[] Gradient => stepper.Gradient;

    /// <summary>The noise that the fit sees, if it sees much.</summary>
    public double Noise => hasModel ? fit.Noise : 0;

    /// <summary>The gain that the model expects of its step.</summary>
    public double Expected { get; private set; }

    /// <summary>The length of the model's step, in radii.</summary>
    public double Reach { get; private set; }

    public double[] Point { get; private set; } = [];

    /// <summary>The steps that gave a value since the last proposal.</summary>
    public List<double[]> Tried { get; } = [];

    /// <summary>Whether the last proposal was evaluated.</summary>
    public bool WasTried { get; private set; }

    /// <summary>Whether it was, and gave no value, or an enormous one.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Whether the proposal keeps to one side of a guessed boundary of failure.</summary>
    public bool IsHeldByFailures { get; private set; }

    /// <summary>Whether the models see no way to meet the constraints within the trust region.</summary>
    public bool FallsShort => stepper is GoalStepper { FallsShort: true };

    /// <summary>How many of the last steps in a row gained about what the model expected.</summary>
    public int Hits { get; private set; }

    /// <summary>The Lagrangian's Hessian in the searched variables; null without a model.</summary>
    public DenseBlock? Hessian()
    {
        if (!hasModel) return null;
        var steps = DenseBlock.FromColumns(state.Size,
            [.. state.Centre.Point.Select((_, i) => StepAlong(Vectors.Unit(state.Centre.Point.Length, i)))]);
        var hessian = DenseBlock.FromColumns(state.Size, stepper.Hessian).Congruence(steps);
        hessian.Scale(stepper.Unit);
        return hessian;
    }

    /// <summary>How many steps have fallen far short of it.</summary>
    public int Misses { get; private set; }

    public int MissesInRow { get; private set; }

    /// <summary>By how much the last one did.</summary>
    public double Miss { get; private set; }

    /// <summary>The model's second derivative along one of the variables; 0 without a model.</summary>
    public double Curvature(int variable) => Bend(StepAlong(Vectors.Unit(state.Centre.Point.Length, variable)));

    /// <summary>The size of the change in merit that the model expects of a displacement, or of its opposite.</summary>
    public double Effect(double[] displacement) => hasModel && StepAlong(displacement) is var u
        ? Math.Abs(stepper.Unit * Rows.Dot(stepper.Gradient, u)) + Math.Abs(Bend(u) / 2)
        : 0;

    /// <summary>That of a tenth of each variable's scale; none without a model.</summary>
    public double[] Effects() => hasModel
        ? [.. state.Scales.Local().Select(
            (size, i) => Effect(Vectors.Scaled(Vectors.Unit(state.Centre.Point.Length, i), size / 10)))]
        : [];

    /// <summary>The gain in merit that the model, just fitted, expects at a point.</summary>
    public double Predict(double[] point) => hasModel ? stepper.Predict(StepTo(point)) : 0;

    /// <summary>A sample with the outputs that the models expect at a point; null without any.</summary>
    public Sample? Estimate(double[] point) => hasModel && stepper is GoalStepper several
        ? Pooling.Of(state.Goal, point, state.Problem.Variables.ToUser(point), several.Outputs(StepTo(point)))
        : null;

    public void Forget()
    {
        (hasModel, Hits) = (false, 0);
        fit.Reset();
    }

    /// <summary>Fits the model around the centre.</summary>
    public void Fit()
    {
        if (hasModel && hasLearned) metric.Learn(stepper.Hessian);
        neighbours.Update();
        (hasModel, fittedRadius, hasLearned) = (fit.Run(), state.Radius, false);
    }

    /// <param name="caution">How many times further inside the constraints than usual to aim.</param>
    public void Propose(double caution = 1)
    {
        Fit();
        Tried.Clear();
        (WasTried, HasFailed, IsHeldByFailures, hasLearned) = (false, false, false, true);
        Array.Clear(step);
        Expected = hasModel && Find(new(IsLeading: true, Caution: caution), step) is var gain and not double.NaN
            ? gain
            : 0;
        Reach = Vectors.Norm(step) / state.Radius;
        Point = state.PointAt(step);
    }

    /// <summary>Another step on the fitted model: its point, its gain and its length. Null if there is none.</summary>
    public (double[] Point, double Gain, double Length)? Plan(StepRequest request) =>
        hasModel && Find(request, longer) is var gain and not double.NaN
            ? (state.PointAt(longer), gain, Vectors.Norm(longer))
            : null;

    /// <summary>Evaluates the proposal. True if it gave sufficient decrease.</summary>
    public async ValueTask<bool> TryAsync()
    {
        Tried.Add(step);
        WasTried = true;
        double expectedOfLonger = state.Evaluator.BatchSize > 1 ? AddCompanions() : 0;
        state.Enter(Phase.Search);
        var samples = await state.Evaluator.SamplesAsync([Point, .. Tried.Skip(1).Select(other => state.PointAt(other))]);
        double[] values = Array.ConvertAll(
            samples, sample => sample is { Failed: false } && !state.Merit.Admits(sample, state.Centre)
            ? Math.Max(state.Value, state.Merit.Of(sample))
            : state.Merit.Of(sample));
        HasFailed = double.IsNaN(values[0]) || neighbours.WouldBeOutlier(samples[0]!, Reach * state.Radius);
        safeSteps = HasFailed ? 0 : IsHeldByFailures || safeSteps >= MostSafeSteps ? safeSteps + 1 : 0;

        bool isLongerBetter = expectedOfLonger > 0 && values[1] < values[0];
        double gain = state.Value - values[isLongerBetter ? 1 : 0];
        double ratio = gain / (isLongerBetter ? expectedOfLonger : Expected);
        double length = Vectors.Norm(isLongerBetter ? longer : step);
        if (HasFailed) Tried.RemoveAt(0);
        Miss = Math.Abs(Expected - state.Value + values[0]);
        MissesInRow = Miss > 0.5 * Expected ? MissesInRow + 1 : 0;
        (Hits, Misses) = (Miss <= Hit * Expected ? Hits + 1 : 0, ratio > Sufficient ? Misses : Misses + 1);
        streak = ratio > Good && length > 0.9 * state.Radius ? streak + 1 : 0;
        if (!(ratio > Sufficient)) return false;

        // A long run of full steps means that the scale was far too small, or that there is no bottom.
        double growth = ratio <= Good ? 1 : streak > 4 ? Math.Min(streak - 2, 10) : 2;

        // A model's relative error grows with the step, so one that was all but exact is trusted until it would be a
        // tenth. A sum of squares is predicted well for as long as it is large, which says little.
        if (ratio > Good && !state.Goal.IsFit) growth = Math.Max(growth, Math.Min(8, 0.1 / Math.Abs(1 - ratio)));
        state.Trust.Radius = Math.Max(state.Radius / 2, growth * length);
        return true;
    }

    /// <summary>Writes the best step in the frame's coordinates, and returns its gain.</summary>
    private double Find(StepRequest request, double[] found)
    {
        var walls = state.Steps.Walls;
        double reach = request.Radii * state.Radius;
        state.Frame.FindWalls(state.Centre.Point, reach, walls);
        bool isHeld =
            (safeSteps < MostSafeSteps || !request.IsLeading) && request.Branch is null && boundary.AddTo(walls, reach);
        IsHeldByFailures |= isHeld && request.IsLeading;
        walls.ScaleSlacks(1 / state.Radius);
        double gain = stepper.Find(walls, request, found);
        Vectors.Scale(found, state.Radius);
        return gain;
    }

    /// <summary>A displacement as a step in units of the fit's radius.</summary>
    private double[] StepAlong(double[] displacement) =>
        [.. state.Frame.Duals.Select(dual => Rows.Dot(dual, displacement) / fittedRadius)];

    private double[] StepTo(double[] point) => StepAlong([.. point.Zip(state.Centre.Point, (a, b) => a - b)]);

    private double Bend(double[] u) =>
        hasModel ? stepper.Unit * u.Select((entry, k) => entry * Rows.Dot(stepper.Hessian[k], u)).Sum() : 0;

    /// <summary>
    /// Fills the round: a step of twice the radius if that differs, then companions. Returns the former's gain.
    /// </summary>
    private double AddCompanions()
    {
        double expected = Reach > 0.9 ? Find(new(Radii: 2), longer) : 0;
        if (expected > 0 && Vectors.Norm(longer) > 1.2 * state.Radius) Tried.Add(longer);
        else expected = 0;
        companions.Fill(Tried, Math.Min(state.Evaluator.BatchSize, 2 + (2 * state.Size)), Gradient);
        return expected;
    }
}
