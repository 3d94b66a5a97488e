using Dfo.Curvature.Factorizations;
using Dfo.Evaluation;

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

    private readonly Gateway gateway;
    private readonly Position position;
    private readonly Neighbourhood neighbours;
    private readonly ModelFit fit;
    private readonly ModelStep stepper;
    private readonly Metric metric;
    private readonly Companions companions;
    private readonly double[] step;
    private readonly double[] longer;
    private bool hasModel;
    private int streak;
    private int safeSteps;

    public ModelSearch(Gateway gateway, Position position, Neighbourhood neighbours)
    {
        (this.gateway, this.position, this.neighbours) = (gateway, position, neighbours);
        fit = new ModelFit(position, neighbours);
        stepper = new ModelStep(position, neighbours, fit.Model);
        metric = new Metric(position.Frame, position.Scale, fit.Memory);
        companions = new Companions(position, neighbours);
        step = new double[position.Size];
        longer = new double[position.Size];
    }

    public double[] Gradient => fit.Model.Gradient;

    /// <summary>The noise that the fit sees, if it sees much.</summary>
    public double Noise => hasModel ? fit.Noise : 0;

    /// <summary>The gain that the model expects of its step.</summary>
    public double Expected { get; private set; }

    /// <summary>The length of the model's step, in radii.</summary>
    public double Reach { get; private set; }

    public double[] Point { get; private set; } = [];

    /// <summary>The steps that gave a value since the last proposal.</summary>
    public List<double[]> Tried { get; } = [];

    /// <summary>Whether the last step that was tried gave no value, or an enormous one.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Whether the proposal keeps to one side of a guessed boundary of failure.</summary>
    public bool IsHeldByFailures { get; private set; }

    /// <summary>The model's second derivative along one of the variables; 0 without a model.</summary>
    public double Curvature(int variable) =>
        hasModel ? fit.Curvature([.. position.Frame.Duals.Select(dual => dual[variable])]) : 0;

    public void Forget()
    {
        hasModel = false;
        fit.Reset();
    }

    public void Propose()
    {
        if (hasModel) metric.Learn(fit.Model.Hessian);
        neighbours.Update();
        hasModel = fit.Run();
        Tried.Clear();
        Array.Clear(step);
        Expected = hasModel ? fit.Gain(stepper.Find(1, avoidsFailures: safeSteps < MostSafeSteps, step)) : 0;
        IsHeldByFailures = hasModel && stepper.HasBoundary;
        Reach = Vectors.Norm(step) / position.Radius;
        Point = position.PointAt(step);
    }

    /// <summary>Evaluates the proposal. True if it gave sufficient decrease.</summary>
    public async ValueTask<bool> TryAsync()
    {
        Tried.Add(step);
        double expectedOfLonger = gateway.BatchSize > 1 ? AddCompanions() : 0;
        gateway.Phase = Phase.Search;
        double[] values = await gateway.ValuesAsync([Point, .. Tried.Skip(1).Select(other => position.PointAt(other))]);
        HasFailed = double.IsNaN(values[0])
            || neighbours.WouldBeOutlier(values[0] - position.Centre.Value, Reach * position.Radius);
        safeSteps = HasFailed ? 0 : IsHeldByFailures || safeSteps >= MostSafeSteps ? safeSteps + 1 : 0;

        bool isLongerBetter = expectedOfLonger > 0 && values[1] < values[0];
        double gain = position.Centre.Value - values[isLongerBetter ? 1 : 0];
        double ratio = gain / (isLongerBetter ? expectedOfLonger : Expected);
        double length = Vectors.Norm(isLongerBetter ? longer : step);
        if (HasFailed) Tried.RemoveAt(0);
        streak = ratio > Good && length > 0.9 * position.Radius ? streak + 1 : 0;
        if (!(ratio > Sufficient)) return false;

        // A long run of full steps means that the scale was far too small, or that there is no bottom.
        double growth = ratio <= Good ? 1 : streak > 4 ? Math.Min(streak - 2, 10) : 2;
        position.Radius = Math.Max(position.Radius / 2, growth * length);
        return true;
    }

    /// <summary>
    /// Fills the round: a step of twice the radius if that differs, then companions. Returns the former's gain.
    /// </summary>
    private double AddCompanions()
    {
        double expected = Reach > 0.9 ? fit.Gain(stepper.Find(2, avoidsFailures: true, longer)) : 0;
        if (expected > 0 && Vectors.Norm(longer) > 1.2 * position.Radius) Tried.Add(longer);
        else expected = 0;
        companions.Fill(Tried, Math.Min(gateway.BatchSize, 2 + (2 * position.Size)), Gradient);
        return expected;
    }
}
