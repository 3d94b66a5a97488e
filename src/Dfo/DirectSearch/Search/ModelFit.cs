using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// Fits the model afresh to the neighbourhood, as a Gaussian process with a free gradient. The weights and the warp are
/// always judged against a prior mean of zero: an earlier Hessian has seen the same points, and would mislead the
/// likelihood.
/// </summary>
internal sealed class ModelFit
{
    // A warp must make the values this much more likely, in natural units of log-likelihood.
    private const double WarpPenalty = 2;

    /// <summary>Among random draws the centre's value is itself to be estimated, so it may be off by any typical change.</summary>
    private const double FreeOffset = 10;

    private static readonly double[] KneeFactors = [1, 1 / 3.0, 3, 1 / 9.0, 0.58, 1.7];

    private readonly SearchState state;
    private readonly Neighbourhood neighbours;
    private readonly PrintedDigits digits;
    private readonly OutputFit? several;
    private readonly Design design;
    private readonly Covariance covariance;
    private readonly Regression regression;
    private readonly double[] alpha;
    private readonly double[] unusedGradient;
    private Warp warp = Warp.None;
    private double radius;
    private double unit;
    private double centreValue;
    private int fits;

    public ModelFit(SearchState state, Neighbourhood neighbours, PrintedDigits digits)
    {
        (this.state, this.neighbours, this.digits) = (state, neighbours, digits);
        int n = state.Size, capacity = neighbours.Capacity;
        design = new Design(state, capacity);
        covariance = new Covariance(capacity) { Offset = state.Problem.Options.Stochastic ? FreeOffset : 0 };
        regression = new Regression(capacity, n);
        Model = new Model(design, n, capacity);
        Memory = capacity < Coefficients(n) && state.IsPlain ? new HessianMemory(n) : null;
        alpha = new double[capacity];
        unusedGradient = new double[n];
        var models = state.IsPlain ? null : new OutputModels(design, covariance, n, capacity, state.Goal.Compiled.Modelled.Length);
        several = models is null ? null : new OutputFit(state, neighbours, models);
        Outputs = models ?? (IOutputModels)new PlainModel(Model, () => state.Goal.Sign * unit, n);
    }

    /// <summary>The polynomial of a plain goal's one number, in units of <see cref="Unit"/>.</summary>
    public Model Model { get; }

    public IOutputModels Outputs { get; }

    /// <summary>A typical rise of the merit among the nearest points.</summary>
    public double Unit => unit;

    /// <summary>Null if the fit has points enough to do without.</summary>
    public HessianMemory? Memory { get; }

    /// <summary>The standard deviation of the noise if it accounts for much of the fit, and otherwise 0.</summary>
    public double Noise =>
        covariance.Share(Term.Noise) > Math.Max(1.5, 0.1 * regression.Freedom)
            ? unit * Math.Sqrt(covariance[Term.Noise])
            : 0;

    /// <summary>
    /// The number of points to fit: a few more than a quadratic has coefficients, while that is affordable.
    /// </summary>
    public static int Capacity(int n) =>
        Math.Min((5 * Coefficients(n) / 4) + 9, Math.Max(Math.Clamp(6 * n, 300, 400), 5 * n / 2));

    /// <summary>The gain in the objective that a value of the model stands for.</summary>
    public double Gain(double modelValue) => warp.Gain(-modelValue * unit);

    /// <summary>The same for a gain in the objective's own units.</summary>
    public double Unwarp(double gain) => warp.Gain(gain);

    /// <summary>False if the values allow no model.</summary>
    public bool Run()
    {
        if (state.Goal.Compiled.Modelled.Length == 0) return true;
        if (ChooseUnit() && Factor() && (several is null ? Solve() : Solve(several))) return true;
        Reset();
        return false;
    }

    public void Reset()
    {
        covariance.Reset();
        Memory?.Clear();
        Array.Clear(Model.Gradient);
        (warp, radius) = (Warp.None, 0);
    }

    private static int Coefficients(int n) => (n + 1) * (n + 2) / 2;

    /// <summary>
    /// Values are fitted in units of a typical rise, which keeps their squares in range whatever their size.
    /// </summary>
    private bool ChooseUnit()
    {
        double typical = 0;
        for (int i = 0; i < neighbours.Count && (i < state.Size || typical == 0); i++)
        {
            if (!neighbours[i].IsOutlier) typical = Math.Max(typical, Math.Abs(neighbours[i].Rise));
        }

        // Several outputs are each in a unit of their own, which follows the radius.
        if (several is not null) typical = double.IsNormal(typical) ? typical : 1;
        if (!double.IsNormal(typical) || neighbours.Count == 0) return false;
        if (radius > 0 && regression.Freedom > 0)
            covariance.Rescale(state.Radius / radius, several is null ? typical / unit : 1 / neighbours.UnitDrift);
        if (radius > 0) warp = warp.Lowered(centreValue - state.Value);
        (radius, unit, centreValue) = (state.Radius, typical, state.Value);
        return true;
    }

    private bool Factor()
    {
        design.Update(neighbours);
        covariance.Update(design);
        for (int i = 0; i < design.Count; i++)
        {
            // An outlier's error is as large as its value, so the fit ignores it.
            double error = !neighbours[i].IsOutlier ? Error(neighbours[i].Sample)
                : several is null ? neighbours[i].Rise / unit
                : neighbours[i].Change * neighbours.UnitDrift;
            covariance.OwnVariances[i] = Math.Pow(Math.Min(error, 1e50), 2);
        }

        return regression.Factor(covariance, design.Steps, design.Count);
    }

    /// <summary>The root mean square of the errors that rounding has left in these outputs, in the fit's units.</summary>
    private double Error(Evaluation.Sample sample)
    {
        int[] modelled = state.Goal.Compiled.Modelled;
        double squares = 0;
        int count = 0;
        for (int j = 0; j < modelled.Length; j += 1 + (modelled.Length / OutputFit.MostVoters), count++)
        {
            double size = several is null ? unit : neighbours.Units[j];
            squares += size > 0 ? Math.Pow(digits.Error(modelled[j], sample) / size, 2) : 0;
        }

        return Math.Sqrt(squares / count);
    }

    // The inverse is most of a large fit's cost, and there one more point changes the weights little.
    private bool IsReweighDue() => regression.Freedom > 0 && fits++ % (1 + (design.Count / 160)) == 0;

    private bool Solve(OutputFit outputs)
    {
        double misfit = outputs.Solve(regression);
        if (IsReweighDue() && double.IsNormal(misfit))
            covariance.Reweigh(regression.Precision(), outputs.Votes(), misfit, regression.Freedom);
        return double.IsFinite(misfit);
    }

    private bool Solve()
    {
        // The warp is defined above the centre's value, and another search's points may lie below it.
        if (Enumerable.Range(0, design.Count).Any(i => neighbours[i].Rise < 0)) warp = Warp.None;
        else if (regression.Freedom >= 2) warp = MostLikelyWarp();
        var memory = design.Count == neighbours.Capacity ? Memory : null;
        var values = Values(warp);
        for (int i = 0; i < design.Count && memory is not null; i++)
            values[i] -= memory.Rise(neighbours[i].Step) / unit;
        double misfit = regression.Solve(values, Model.Gradient);
        Model.Assemble(covariance, values);
        memory?.AddTo(Model.Hessian, radius * radius / unit);
        Memory?.Blend(Model.Hessian, unit / radius / radius);

        if (IsReweighDue())
        {
            if (memory is not null) misfit = regression.Solve(Values(warp), unusedGradient);
            if (misfit > 0) covariance.Reweigh(regression.Precision(), [alpha], misfit, regression.Freedom);
        }

        return Model.IsFinite() && double.IsFinite(misfit);
    }

    private Warp MostLikelyWarp()
    {
        double knee = warp.IsNone ? 3 * neighbours.LargestRise(double.PositiveInfinity) : warp.Knee;
        var (best, lowest) = (Warp.None, Unlikelihood(Warp.None) - WarpPenalty);
        foreach (double factor in KneeFactors)
        {
            var candidate = new Warp(factor * knee);
            double score = Unlikelihood(candidate);
            if (score < lowest) (best, lowest) = (candidate, score);
        }

        return best;
    }

    /// <summary>
    /// The negative log-likelihood up to a constant. The slopes charge a warp for the values that it shrinks.
    /// </summary>
    private double Unlikelihood(Warp candidate)
    {
        double slopes = 0;
        for (int i = 0; i < design.Count; i++)
            slopes += neighbours[i].IsOutlier ? 0 : candidate.LogSlope(neighbours[i].Rise);
        double misfit = regression.Misfit(Values(candidate), unusedGradient);
        return regression.Freedom * ((0.5 * Math.Log(misfit + 1e-300)) - (slopes / design.Count));
    }

    private Span<double> Values(Warp applied)
    {
        for (int i = 0; i < design.Count; i++)
            alpha[i] = neighbours[i].IsOutlier ? 0 : applied.Apply(neighbours[i].Rise) / unit;
        return alpha.AsSpan(0, design.Count);
    }
}
