using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// Fits the model afresh to the neighbourhood: a Gaussian process with a free gradient. Only the weights, the warp and
/// the metric carry over. Keeping the last Hessian too would count its points twice and mislead the likelihood.
/// </summary>
internal sealed class ModelFit
{
    // The warp must make the values this much more likely, in natural units of log-likelihood.
    private readonly double warpPenalty = Tune.G("wpen", 2);
    private static readonly double[] KneeFactors = [1, 1 / 3.0, 3, 1 / 9.0, 0.58, 1.7];

    private readonly Position position;
    private readonly Neighbourhood neighbours;
    private readonly Design design;
    private readonly Covariance covariance;
    private readonly Regression regression;
    private readonly double[] alpha;
    private double radius;
    private double unit;
    private double centreValue;
    private int fits;

    public ModelFit(Position position, Neighbourhood neighbours, int capacity)
    {
        this.position = position;
        this.neighbours = neighbours;
        design = new Design(position, capacity);
        covariance = new Covariance(capacity);
        regression = new Regression(capacity, position.Size);
        Model = new Model(design, position.Size, capacity);
        alpha = new double[capacity];
    }

    public Model Model { get; }

    public Warp Warp { get; private set; } = Warp.None;

    public Covariance Covariance => covariance;

    /// <summary>The standard deviation of the noise if it accounts for much of the fit, and otherwise 0.</summary>
    public double Noise => covariance.Share(Term.Noise) > Math.Max(1.5, Tune.G("nshare", 0.1) * regression.Freedom) ? unit * Math.Sqrt(covariance[Term.Noise]) : 0;

    /// <summary>The number of points to fit: a few more than a quadratic has coefficients, while that is affordable.</summary>
    public static int Capacity(int n) =>
        Math.Min((int)((Tune.G("pts", 1.25) * (n + 1) * (n + 2) / 2) + Tune.G("ptsc", 9)), Math.Max(Math.Clamp((int)(Tune.G("ptsn", 8) * n), (int)Tune.G("ptsmin", 300), 600), 5 * n / 2));

    /// <summary>The gain in the objective that a value of the model stands for.</summary>
    public double Gain(double modelValue) => Warp.Gain(-modelValue * unit);

    /// <summary>False if the values allow no model.</summary>
    public bool Run()
    {
        if (ChooseUnit() && Solve()) return true;
        covariance.Reset();
        (Warp, radius) = (Warp.None, 0);
        return false;
    }

    /// <summary>Values are fitted in units of a typical rise, which keeps their squares in range whatever their size.</summary>
    private bool ChooseUnit()
    {
        double typical = 0;
        for (int i = 0; i < neighbours.Count && (i < position.Size || typical == 0); i++)
        {
            if (!neighbours[i].IsOutlier) typical = Math.Max(typical, neighbours[i].Rise);
        }

        if (!double.IsNormal(typical)) return false;
        if (radius > 0 && regression.Freedom > 0) covariance.Rescale(position.Radius / radius, typical / unit);
        if (radius > 0) Warp = Warp.Lowered(centreValue - position.Centre.Value);
        (radius, unit, centreValue) = (position.Radius, typical, position.Centre.Value);
        return true;
    }

    private bool Solve()
    {
        design.Update(neighbours);
        covariance.Update(design);
        for (int i = 0; i < design.Count; i++)
        {
            double error = neighbours[i].IsOutlier ? Rise(i) : 4 * Roundoff.Epsilon * Math.Abs(neighbours[i].Sample.Value) / unit;
            covariance.OwnVariances[i] = error * error;
        }

        if (!regression.Factor(covariance, design.Steps, design.Count)) return false;
        if (regression.Freedom >= 2) Warp = MostLikelyWarp();
        var values = Values(Warp);
        double misfit = regression.Solve(values, Model.Gradient);
        Model.Assemble(covariance, values);

        // The inverse is most of a large fit's cost, and there one more point changes the weights little.
        if (regression.Freedom > 0 && misfit > 0 && fits++ % (1 + (design.Count / (int)Tune.G("rew", 320))) == 0)
            covariance.Reweigh(regression.Precision(), alpha, misfit, regression.Freedom);
        double sum = Rows.Dot(Model.Gradient, Model.Gradient);
        foreach (double[] row in Model.Hessian) sum += Rows.Dot(row, row);
        return double.IsFinite(sum + misfit);
    }

    private Warp MostLikelyWarp()
    {
        double knee = Warp.Knee;
        if (Warp.IsNone)
        {
            knee = 0;
            for (int i = 0; i < design.Count; i++) knee = Math.Max(knee, neighbours[i].IsOutlier ? 0 : 3 * neighbours[i].Rise);
        }

        var (best, lowest) = (Warp.None, Unlikelihood(Warp.None) - warpPenalty);
        foreach (double factor in KneeFactors)
        {
            var warp = new Warp(factor * knee);
            double score = Unlikelihood(warp);
            if (score < lowest) (best, lowest) = (warp, score);
        }

        return best;
    }

    private double Unlikelihood(Warp warp)
    {
        double slopes = 0;
        for (int i = 0; i < design.Count; i++) slopes += neighbours[i].IsOutlier ? 0 : warp.LogSlope(neighbours[i].Rise);
        return regression.Freedom * ((0.5 * Math.Log(regression.Misfit(Values(warp), Model.Gradient) + 1e-300)) - (slopes / design.Count));
    }

    private Span<double> Values(Warp warp)
    {
        for (int i = 0; i < design.Count; i++) alpha[i] = neighbours[i].IsOutlier ? Tune.G("outv", 0) * Rise(i) : warp.Apply(neighbours[i].Rise) / unit;
        return alpha.AsSpan(0, design.Count);
    }

    private double Rise(int i) => Math.Min(neighbours[i].Rise / unit, 1e50);
}
