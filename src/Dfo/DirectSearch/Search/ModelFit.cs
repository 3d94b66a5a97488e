namespace Dfo.DirectSearch.Search;

/// <summary>
/// Fits one plain number, as a Gaussian process with a free gradient. The weights and the warp are
/// always judged against a prior mean of zero: an earlier Hessian has seen the same points, and would mislead the
/// likelihood.
/// </summary>
internal sealed class ModelFit : IFit
{
    // A warp must make the values this much more likely, in natural units of log-likelihood.
    private const double WarpPenalty = 2;

    private static readonly double[] KneeFactors = [1, 1 / 3.0, 3, 1 / 9.0, 0.58, 1.7];

    private readonly SearchState state;
    private readonly Neighbourhood neighbours;
    private readonly PrintedDigits digits;
    private readonly Kernel kernel;
    private readonly Design design;
    private readonly Regression regression;
    private readonly double[] alpha;
    private readonly double[] errors;
    private readonly double[] unusedGradient;
    private Warp warp = Warp.None;
    private double unit;
    private double centreValue;

    public ModelFit(SearchState state, Neighbourhood neighbours, PrintedDigits digits)
    {
        (this.state, this.neighbours, this.digits) = (state, neighbours, digits);
        int n = state.Size, capacity = neighbours.Capacity;
        kernel = new Kernel(state, neighbours);
        (design, regression) = (kernel.Design, kernel.Regression);
        Model = new Model(design, n, capacity);
        Memory = capacity < Kernel.Coefficients(n) ? new HessianMemory(n) : null;
        (alpha, errors, unusedGradient) = (new double[capacity], new double[capacity], new double[n]);
        Outputs = new PlainModel(Model, () => state.Goal.Sign * unit, n);
    }

    /// <summary>The polynomial, in units of <see cref="Unit"/>.</summary>
    public Model Model { get; }

    public IOutputModels Outputs { get; }

    /// <summary>A typical rise of the merit among the nearest points.</summary>
    public double Unit => unit;

    /// <summary>Null if the fit has points enough to do without.</summary>
    public HessianMemory? Memory { get; }

    public double Noise => unit * kernel.Noise;

    /// <summary>The gain in the objective that a value of the model stands for.</summary>
    public double Gain(double modelValue) => warp.Gain(-modelValue * unit);

    public double Unwarp(double gain) => warp.Gain(gain);

    public bool Run()
    {
        if (Factor() && Solve()) return true;
        Reset();
        return false;
    }

    public void Reset()
    {
        kernel.Reset();
        Memory?.Clear();
        Array.Clear(Model.Gradient);
        warp = Warp.None;
    }

    /// <summary>
    /// Values are fitted in units of a typical rise, which keeps their squares in range whatever their size.
    /// </summary>
    private bool Factor()
    {
        double typical = neighbours.TypicalRise(), growth = typical / unit;
        if (!double.IsNormal(typical)) return false;
        if (!warp.IsNone) warp = warp.Lowered(centreValue - state.Value);
        (unit, centreValue) = (typical, state.Value);

        // An outlier's error is as large as its value, so the fit ignores it.
        int output = state.Goal.Compiled.Modelled[0];
        for (int i = 0; i < neighbours.Count; i++)
            errors[i] =
                (neighbours[i].IsOutlier ? neighbours[i].Rise : digits.Error(output, neighbours[i].Sample)) / unit;
        return kernel.Factor(errors, growth);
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
        Model.Assemble(kernel.Covariance, values);
        memory?.AddTo(Model.Hessian, state.Radius * state.Radius / unit);
        Memory?.Blend(Model.Hessian, unit / state.Radius / state.Radius);

        if (kernel.IsReweighDue())
        {
            if (memory is not null) misfit = regression.Solve(Values(warp), unusedGradient);
            if (misfit > 0) kernel.Reweigh([alpha], misfit);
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
