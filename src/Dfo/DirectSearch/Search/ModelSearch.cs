using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Search.Steps;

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

    /// <summary>
    /// Failures may be random, so a boundary that this many steps in a row kept clear of is put to the test.
    /// </summary>
    private const int MostSafeSteps = 3;

    private readonly SearchState state;
    private readonly Neighbourhood neighbours;
    private readonly ModelFit fit;
    private readonly IStepper stepper;
    private readonly FailureBoundary boundary;
    private readonly Metric metric;
    private readonly Companions companions;
    private readonly double[] step;
    private readonly double[] longer;
    private bool hasModel;
    private double fittedRadius;
    private int streak;
    private int safeSteps;

    public ModelSearch(SearchState state, Neighbourhood neighbours, NoiseLevel noise)
    {
        (this.state, this.neighbours) = (state, neighbours);
        fit = new ModelFit(state, neighbours, noise.Digits);
        stepper = state.Goal.IsPlain ? new ModelStep(state, fit) : new GoalStepper(state, noise, fit.Outputs);
        boundary = new FailureBoundary(state, neighbours);
        metric = new Metric(state.Frame, state.Scales.Current, fit.Memory);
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

    /// <summary>The model's second derivative along one of the variables; 0 without a model.</summary>
    public double Curvature(int variable) =>
        hasModel && StepAlong(variable) is var u ? stepper.Unit * u.Select((entry, k) => entry * Rows.Dot(stepper.Hessian[k], u)).Sum() : 0;

    /// <summary>The Lagrangian's Hessian in the searched variables; null without a model.</summary>
    public DenseBlock? Hessian()
    {
        if (!hasModel) return null;
        var steps = DenseBlock.FromColumns(state.Size, [.. state.Centre.Point.Select((_, i) => StepAlong(i))]);
        var hessian = DenseBlock.FromColumns(state.Size, stepper.Hessian).Congruence(steps);
        hessian.Scale(stepper.Unit);
        return hessian;
    }

    /// <summary>The merit's slope along one of the variables; 0 without a model.</summary>
    public double Slope(int variable) => hasModel ? stepper.Unit * Rows.Dot(stepper.Gradient, StepAlong(variable)) : 0;

    public void Forget()
    {
        hasModel = false;
        fit.Reset();
    }

    /// <param name="caution">How many times further inside the constraints than usual to aim.</param>
    public void Propose(double caution = 1)
    {
        if (hasModel && (!state.Goal.IsConstrained || Tune.Get("cmetric", 1) > 0)) metric.Learn(stepper.Hessian);
        neighbours.Update();
        (hasModel, fittedRadius) = (fit.Run(), state.Radius);
        Tried.Clear();
        (WasTried, HasFailed, IsHeldByFailures) = (false, false, false);
        Array.Clear(step);
        if (stepper is GoalStepper several) several.Caution = caution;
        Expected = hasModel ? Find(1, avoidsFailures: safeSteps < MostSafeSteps, step) : 0;
        Reach = Vectors.Norm(step) / state.Radius;
        Point = state.PointAt(step);
        if (Tune.Trace) Console.Error.WriteLine($"#{state.Gateway.Paid} r={state.Radius:G2} f={state.Centre.Value:G10} viol={state.Centre.Violation:G2} rho={state.Merit.Penalty:G2} exp={Expected:G3} reach={Reach:G2} short={FallsShort} x={string.Join(",", state.Centre.Point.Select(v => v.ToString("G5")))}");
    }

    /// <summary>Evaluates the proposal. True if it gave sufficient decrease.</summary>
    public async ValueTask<bool> TryAsync()
    {
        Tried.Add(step);
        WasTried = true;
        double expectedOfLonger = state.Gateway.BatchSize > 1 ? AddCompanions() : 0;
        state.Gateway.Phase = Phase.Search;
        var samples = await state.Gateway.SamplesAsync([Point, .. Tried.Skip(1).Select(other => state.PointAt(other))]);
        double[] values = Array.ConvertAll(samples, state.Merit.Of);
        HasFailed = double.IsNaN(values[0]) || neighbours.WouldBeOutlier(samples[0]!, Reach * state.Radius);
        safeSteps = HasFailed ? 0 : IsHeldByFailures || safeSteps >= MostSafeSteps ? safeSteps + 1 : 0;

        bool isLongerBetter = expectedOfLonger > 0 && values[1] < values[0];
        double gain = state.Value - values[isLongerBetter ? 1 : 0];
        double ratio = gain / (isLongerBetter ? expectedOfLonger : Expected);
        double length = Vectors.Norm(isLongerBetter ? longer : step);
        if (HasFailed) Tried.RemoveAt(0);
        streak = ratio > Good && length > 0.9 * state.Radius ? streak + 1 : 0;
        if (!(ratio > Sufficient)) return false;

        // A long run of full steps means that the scale was far too small, or that there is no bottom.
        double growth = ratio <= Good ? 1 : streak > 4 ? Math.Min(streak - 2, 10) : 2;

        // A model's relative error grows with the step, so one that was all but exact is trusted until it would be a
        // tenth. A sum of squares is predicted well for as long as it is large, which says little.
        if (ratio > Good && !state.Goal.IsFit) growth = Math.Max(growth, Math.Min(Tune.Get("gmax", 8), 0.1 / Math.Abs(1 - ratio)));
        state.Trust.Radius = Math.Max(state.Radius / 2, growth * length);
        return true;
    }

    /// <summary>Writes the best step within this many radii, in the frame's coordinates, and returns its gain.</summary>
    private double Find(double radii, bool avoidsFailures, double[] found)
    {
        var walls = state.Steps.Walls;
        state.Frame.FindWalls(state.Centre.Point, radii * state.Radius, walls);
        bool isHeld = avoidsFailures && boundary.AddTo(walls, radii * state.Radius), isLeading = found == step;
        IsHeldByFailures |= isHeld && isLeading;
        walls.ScaleSlacks(1 / state.Radius);
        double gain = stepper.Find(walls, radii, found, isLeading);
        Vectors.Scale(found, state.Radius);
        return gain;
    }

    /// <summary>The step, in units of the fit's radius, that moves one variable by 1.</summary>
    private double[] StepAlong(int variable) => [.. state.Frame.Duals.Select(dual => dual[variable] / fittedRadius)];

    /// <summary>
    /// Fills the round: a step of twice the radius if that differs, then companions. Returns the former's gain.
    /// </summary>
    private double AddCompanions()
    {
        double expected = Reach > 0.9 ? Find(2, avoidsFailures: true, longer) : 0;
        if (expected > 0 && Vectors.Norm(longer) > 1.2 * state.Radius) Tried.Add(longer);
        else expected = 0;
        companions.Fill(Tried, Math.Min(state.Gateway.BatchSize, 2 + (2 * state.Size)), Gradient);
        return expected;
    }
}
